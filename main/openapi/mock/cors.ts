import type { IncomingHttpHeaders } from 'node:http'
import type { Pair } from '../../../shared/exchange'
import { isLoopback } from '../../../shared/hosts'

/** Whether a request comes from a page that may not use the mock. Its own pages, and those on this machine, may. */
export function isForeign(
  { origin, host }: IncomingHttpHeaders,
  allowedOrigins: readonly string[] = [],
): boolean {
  if (!origin || origin === `http://${host}`) return false
  return (
    !isLoopback(origin.replace(/^https?:\/\/|:\d+$/g, '')) &&
    !allowedOrigins.some((each) => each === origin || each === '*')
  )
}

/**
 * Whether such a page loads it as a script, image or style. That request has no `Origin`, and CORS does not
 * keep the page from what a script holds.
 */
export function isEmbeddedByForeign(
  headers: IncomingHttpHeaders,
  allowedOrigins?: readonly string[],
): boolean {
  if (headers['sec-fetch-site'] !== 'cross-site' || headers['sec-fetch-mode'] !== 'no-cors') return false
  const origin = /^https?:\/\/[^/]+/.exec(headers.referer ?? '')?.[0] ?? 'null'
  return isForeign({ origin, host: headers.host }, allowedOrigins)
}

/** `sent` are the other headers of the response. */
export function corsHeaders(
  headers: IncomingHttpHeaders,
  sent: Pair[],
  allowedOrigins?: readonly string[],
): Pair[] {
  if (!headers.origin || isForeign(headers, allowedOrigins)) return [['vary', 'origin']]
  return [
    ['vary', 'origin'],
    ['access-control-allow-origin', headers.origin],
    ['access-control-allow-credentials', 'true'],
    ['access-control-allow-methods', headers['access-control-request-method'] ?? '*'],
    ['access-control-allow-headers', headers['access-control-request-headers'] ?? '*'],
    // For a request with credentials, `*` stands for nothing.
    ['access-control-expose-headers', ['*', ...sent.map(([name]) => name)].join(', ')],
  ]
}
