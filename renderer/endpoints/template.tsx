import type { ReactNode } from 'react'
import type { EndpointInfo } from '../../shared/calls/endpoints'
import { Method } from '../ui/badges'

/**
 * A path template, with its parameters set off, and with `marksEnd` its last segment too. If it is too long, its
 * start is cut, since paths differ at the end.
 */
export function Template({ path, marksEnd }: { path: string; marksEnd?: boolean }): ReactNode {
  const end = marksEnd ? path.lastIndexOf('/') + 1 : path.length
  return (
    <span className="template truncate" title={path}>
      <bdi dir="ltr">
        {partsOf(path.slice(0, end))}
        {marksEnd && <strong>{partsOf(path.slice(end))}</strong>}
      </bdi>
    </span>
  )
}

function partsOf(text: string): ReactNode {
  return text.split(/(\{[^}]*\})/).map((part, index) => (
    <span key={index} className={index % 2 === 1 ? 'template-parameter' : undefined}>
      {part}
    </span>
  ))
}

export function methodLabel({ method, isWebSocket }: EndpointInfo): string {
  return isWebSocket ? 'WS' : method
}

/** A handshake is a GET, but that says little about it. */
export function EndpointMethod({ endpoint }: { endpoint: EndpointInfo }): ReactNode {
  if (!endpoint.isWebSocket) return <Method method={endpoint.method} />
  return (
    <span className="method" data-tone="accent" title="WebSocket">
      {methodLabel(endpoint)}
    </span>
  )
}
