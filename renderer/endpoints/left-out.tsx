import type { ReactNode } from 'react'
import type { EndpointList } from '../../shared/calls/endpoints'
import { plural } from '../../shared/format'
import { Method } from '../ui/badges'
import { Button } from '../ui/button'
import { Section } from '../ui/section'
import { attempt } from '../ui/toasts'
import { correct, nameOfOrigin, NOISE_NAMES, undo } from './corrections'
import { ShortList } from './short-list'
import { Template } from './template'

interface Absence {
  name: string
  content: ReactNode
  bringBack(): Promise<void>
}

/** All that the description does not hold, and the way to bring each back. */
export function LeftOut({ sessionId, list }: { sessionId: string; list: EndpointList }): ReactNode {
  const absences = absencesIn(sessionId, list)
  if (absences.length === 0) return null
  return (
    <Section title="Left out">
      <ShortList items={absences}>
        {({ name, content, bringBack }) => (
          <li key={name} className="row">
            {content}
            <Button
              size="small"
              aria-label={`Bring back ${name}`}
              // The second click of a double click would land on the next row.
              onClick={({ detail }) => detail < 2 && attempt(bringBack)}
            >
              Bring back
            </Button>
          </li>
        )}
      </ShortList>
    </Section>
  )
}

/** The user's own choices come first, the latest at the top. */
function absencesIn(sessionId: string, { corrections, hosts, noise }: EndpointList): Absence[] {
  const chosen = corrections.toReversed().flatMap(({ id, correction }): Absence[] => {
    if (correction.kind !== 'ignoredOperation' && correction.kind !== 'ignoredPath') return []
    const name = correction.kind === 'ignoredPath' ? correction.pattern : correction.target
    const [, method = 'ALL', path = name] = /^([^/\s]+) +(.*)/.exec(name) ?? []
    const content = (
      <>
        <Method method={method} />
        <Template path={path} />
      </>
    )
    return [{ name, content, bringBack: () => undo(sessionId, id) }]
  })
  const sources = [
    ...hosts.map(({ origin, ...rest }) => ({
      ...rest,
      name: nameOfOrigin(origin),
      subject: { kind: 'host', origin } as const,
    })),
    ...noise.map(({ noise: kind, ...rest }) => ({
      ...rest,
      name: NOISE_NAMES[kind],
      subject: { kind: 'noise', noise: kind } as const,
    })),
  ]
  const hidden = sources
    .filter(({ isShown }) => !isShown)
    .map(({ name, exchanges, subject }) => ({
      name,
      content: (
        <>
          <span className="truncate">{name}</span>
          <span className="hint grow truncate">{plural(exchanges, 'exchange')}</span>
        </>
      ),
      bringBack: () => correct(sessionId, { ...subject, isShown: true }),
    }))
  return [...chosen, ...hidden]
}
