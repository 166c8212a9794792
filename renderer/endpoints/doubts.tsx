import type { ReactNode } from 'react'
import type { EndpointInfo, EndpointList } from '../../shared/calls/endpoints'
import { formatCount } from '../../shared/format'
import { call } from '../engine/client'
import { openSession } from '../sessions/store'
import { StatusCode } from '../ui/badges'
import { Section } from '../ui/section'
import { attempt } from '../ui/toasts'
import { ShortList } from './short-list'
import { EndpointMethod, Template } from './template'

interface DoubtsProps {
  sessionId: string
  list: EndpointList
  onChoose(id: string, segment?: number): void
}

/** What the traffic leaves most open. A path is settled by a correction, and the rest by more traffic. */
export function Doubts({
  sessionId,
  list: { endpoints, doubtfulSegments },
  onChoose,
}: DoubtsProps): ReactNode {
  const byConfidence = endpoints.toSorted((a, b) => a.confidence - b.confidence)
  const hasWorked = ({ statuses }: EndpointInfo): boolean => statuses.some((status) => status < 400)
  const failed = byConfidence.filter((each) => !hasWorked(each))
  const seenOnce = byConfidence.filter((each) => hasWorked(each) && each.samples === 1 && !each.isWebSocket)

  async function showRequest({ id }: EndpointInfo): Promise<void> {
    const { rows } = await call('endpoints:exchanges', { sessionId, endpointId: id, offset: 0, limit: 1 })
    if (rows[0]) openSession(sessionId, 'traffic', { seq: rows[0].seq })
    else onChoose(id)
  }

  const request = (endpoint: EndpointInfo): ReactNode => (
    <li key={endpoint.id}>
      <button type="button" className="list-button" onClick={() => attempt(() => showRequest(endpoint))}>
        <EndpointMethod endpoint={endpoint} />
        <Template path={endpoint.path} />
        {endpoint.statuses.map((status) => (
          <StatusCode key={status} status={status} />
        ))}
      </button>
    </li>
  )

  return (
    <Section title="Least certain">
      <div className="stack">
        {doubtfulSegments.length + failed.length + seenOnce.length === 0 && (
          <p className="muted">
            Every path is clear, and every operation has worked and was seen more than once.
          </p>
        )}
        <Group
          title="Literal or parameter?"
          advice="Choose one to see why, and to correct it."
          items={doubtfulSegments}
        >
          {({ endpointId, index, path, isParameter }) => (
            <li key={path}>
              <button type="button" className="list-button" onClick={() => onChoose(endpointId, index)}>
                <Template path={path} marksEnd />
                <span className="hint">{isParameter ? 'may be a literal' : 'may be a parameter'}</span>
              </button>
            </li>
          )}
        </Group>
        <Group
          title="Never succeeded"
          advice="Their answers are unknown. Choose one to mend its request and resend it."
          items={failed}
        >
          {request}
        </Group>
        <Group
          title="Seen once"
          advice="What is optional is a guess. Choose one to resend it with other values."
          items={seenOnce}
        >
          {request}
        </Group>
      </div>
    </Section>
  )
}

function Group<Item>({
  title,
  advice,
  items,
  children,
}: {
  title: string
  advice: string
  items: readonly Item[]
  children(item: Item): ReactNode
}): ReactNode {
  if (items.length === 0) return null
  return (
    <div className="list-group" role="group" aria-label={title}>
      <h3>
        {title} <span className="muted numeric">{formatCount(items.length)}</span>
      </h3>
      <p className="hint">{advice}</p>
      <ShortList items={items}>{children}</ShortList>
    </div>
  )
}
