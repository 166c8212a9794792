import { FileCode, Sparkles } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ExchangeRequest } from '../../shared/exchange'
import { plural } from '../../shared/format'
import { useCall } from '../engine/use-call'
import { openSession } from '../sessions/store'
import { IconButton } from '../ui/button'
import { Section } from '../ui/section'
import { useSpecChanges } from './use-spec-changes'

/** The operation that an exchange belongs to, and what the exchange added to it. */
export function OperationCard({
  sessionId,
  seq,
  request: { method, path },
}: {
  sessionId: string
  seq: number
  request: ExchangeRequest
}): ReactNode {
  const { data: endpoint } = useCall(
    'endpoints:find',
    { sessionId, method, path },
    { reloadOn: ['endpoints:changed'], keepPrevious: true },
  )
  const changes = useSpecChanges(sessionId, [seq])[seq]
  if (!endpoint) return null
  return (
    <Section
      title="Operation"
      note={`${plural(endpoint.samples, 'sample')} · ${Math.round(endpoint.confidence * 100)}% confidence`}
      actions={
        <IconButton
          size="small"
          icon={FileCode}
          label="Show in the spec"
          onClick={() => openSession(sessionId, 'spec', { operation: endpoint })}
        />
      }
    >
      <button
        type="button"
        className="link-button mono operation-link"
        title="Show in Endpoints"
        onClick={() => openSession(sessionId, 'endpoints', { endpointId: endpoint.id })}
      >
        {endpoint.method} {endpoint.path}
      </button>
      {changes && (
        <ul className="spec-changes" aria-label="What this exchange taught the spec">
          {changes.map((change, index) => (
            <li key={index}>
              <Sparkles className="toned" data-tone="special" />
              {change}
            </li>
          ))}
        </ul>
      )}
    </Section>
  )
}
