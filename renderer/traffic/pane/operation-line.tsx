import { Route, Sparkles } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ExchangeRequest } from '../../../shared/exchange'
import { plural } from '../../../shared/format'
import { useCall } from '../../engine/use-call'
import { openSession } from '../../sessions/store'
import { useShownExchange } from './context'

/** The endpoint that an exchange belongs to, and what the exchange added to it. */
export function OperationLine({
  request: { method, path },
  taught,
}: {
  request: ExchangeRequest
  taught: string[]
}): ReactNode {
  const { sessionId } = useShownExchange()
  const { data: endpoint } = useCall(
    'endpoints:find',
    { sessionId, method, path },
    { reloadOn: ['endpoints:changed'], keepPrevious: true },
  )
  if (!endpoint)
    return <p className="operation-line muted">{endpoint === null && 'Belongs to no endpoint'}</p>
  return (
    <section className="operation-line" aria-label="Operation">
      <Route className="muted" />
      <button
        type="button"
        className="link-button mono truncate"
        title="Show in Endpoints"
        onClick={() => openSession(sessionId, 'endpoints', { endpointId: endpoint.id })}
      >
        {endpoint.path}
      </button>
      {taught.length > 0 ? (
        <span className="truncate toned" data-tone="special" title={taught.join('\n')}>
          <Sparkles />
          {taught.join(' · ')}
        </span>
      ) : (
        <span className="truncate muted">
          {plural(endpoint.samples, 'sample')} · {Math.round(endpoint.confidence * 100)}% confidence
        </span>
      )}
    </section>
  )
}
