import type { ReactNode } from 'react'
import type { EndpointInfo, EndpointList } from '../../shared/calls/endpoints'
import { formatCount, plural } from '../../shared/format'
import { Button } from '../ui/button'
import { Section } from '../ui/section'
import { attempt } from '../ui/toasts'
import { correct, nameOfOrigin } from './corrections'
import { Doubts } from './doubts'
import { LeftOut } from './left-out'
import { ShortList } from './short-list'
import { EndpointMethod, methodLabel } from './template'

interface OverviewProps {
  sessionId: string
  list: EndpointList
  /** `segment` is the index of one that the user came to settle. */
  onChoose(id: string, segment?: number): void
  onFilter(text: string): void
}

/** The whole API at a glance, shown while no endpoint is chosen. */
export function Overview({ sessionId, list, onChoose, onFilter }: OverviewProps): ReactNode {
  const { endpoints } = list
  const hosts = list.hosts.flatMap(({ origin, exchanges }) => {
    const count = endpoints.filter(({ origins }) => origins.includes(origin)).length
    return count > 0 ? { origin, exchanges, count } : []
  })
  const samples = endpoints.reduce((total, each) => total + each.samples, 0)
  return (
    <>
      <div className="toolbar">
        <h2>Overview</h2>
        <span className="muted small truncate">
          {plural(endpoints.length, 'operation')} on {plural(hosts.length, 'host')}, from{' '}
          {plural(samples, 'exchange')}
        </span>
      </div>
      <div className="scroll">
        <div className="method-counts" role="group" aria-label="Operations by method">
          {byMethod(endpoints).map(([label, all]) => (
            <button
              key={label}
              type="button"
              className="segment"
              title="Filter the endpoints"
              onClick={() => onFilter(`method:${label}`)}
            >
              <EndpointMethod endpoint={all[0]!} /> {formatCount(all.length)}
            </button>
          ))}
        </div>
        <Section title="Hosts">
          <ShortList items={hosts}>
            {({ origin, exchanges, count }) => (
              <li key={origin} className="row">
                <button
                  type="button"
                  className="link-button truncate"
                  title="Filter the endpoints"
                  onClick={() => onFilter(nameOfOrigin(origin))}
                >
                  {nameOfOrigin(origin)}
                </button>
                <span className="hint grow truncate">
                  {plural(count, 'operation')} · {plural(exchanges, 'exchange')}
                </span>
                {hosts.length > 1 && (
                  <Button
                    size="small"
                    aria-label={`Leave out ${nameOfOrigin(origin)}`}
                    onClick={({ detail }) =>
                      detail < 2 &&
                      attempt(() => correct(sessionId, { kind: 'host', origin, isShown: false }))
                    }
                  >
                    Leave out
                  </Button>
                )}
              </li>
            )}
          </ShortList>
        </Section>
        <Doubts sessionId={sessionId} list={list} onChoose={onChoose} />
        <LeftOut sessionId={sessionId} list={list} />
      </div>
    </>
  )
}

/** The commonest first. */
function byMethod(endpoints: readonly EndpointInfo[]): [string, EndpointInfo[]][] {
  return [...new Set(endpoints.map(methodLabel))]
    .map((label): [string, EndpointInfo[]] => [
      label,
      endpoints.filter((each) => methodLabel(each) === label),
    ])
    .sort((a, b) => b[1].length - a[1].length)
}
