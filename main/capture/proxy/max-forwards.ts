// `Max-Forwards` limits how many proxies an OPTIONS or TRACE request may pass (RFC 9110, section 7.6.2).
import { rawHeader, withHeader } from '../raw-exchange'
import type { ProxyRejection, UpstreamRequest } from './context'

/** Counts this proxy as one hop, and answers in the upstream's place when none is left. */
export function countHop(
  method: string | undefined,
  route: UpstreamRequest | ProxyRejection,
): UpstreamRequest | ProxyRejection {
  if ((method !== 'OPTIONS' && method !== 'TRACE') || 'reason' in route) return route
  const hops = rawHeader(route.headers, 'max-forwards') ?? ''
  if (!/^\d{1,15}$/.test(hops)) return route
  if (Number(hops) === 0)
    return {
      status: method === 'OPTIONS' ? 200 : 501,
      reason: 'Max-Forwards ends this request at the proxy.',
    }
  return { ...route, headers: withHeader(route.headers, 'Max-Forwards', String(Number(hops) - 1)) }
}
