import type { NoiseKind } from '../../../shared/endpoints'
import { headerValue, mediaTypeOf, type Exchange, type ExchangeRequest } from '../../../shared/exchange'
import { isProbeRequest } from '../../../shared/probe'
import { isDevelopmentServer, isPageData } from './frameworks'
import { isStaticFile } from './static-files'
import { isTelemetry } from './telemetry'

const ASSET_DESTINATION = /^(?:script|style|image|font|audio|video|track|manifest|\w*worker)$/
const PAGE_DESTINATION = /^(?:document|i?frame)$/

/**
 * Why an exchange is no part of an API, where it shows that by itself. What only all the traffic
 * can show is judged later: see `thirdPartiesAmong` and `findDeadEnds`.
 */
export function noiseKindOf(exchange: Exchange): NoiseKind | undefined {
  const { request, response } = exchange
  // Like a tracker's, a probe's requests are no client's use of the API.
  if (isProbeRequest(request.headers)) return 'tracker'
  if (exchange.docs || request.pathTemplate) return undefined
  const destination = headerValue(request.headers, 'sec-fetch-dest') ?? ''
  if (request.method === 'OPTIONS' && isPreflight(exchange)) return 'preflight'
  const mediaType = mediaTypeOf(response.contentType)
  if (destination === 'report' || isTelemetry(exchange, mediaType)) return 'tracker'
  if (isDevelopmentServer(exchange)) return 'asset'
  if (request.method !== 'GET') return undefined
  if (ASSET_DESTINATION.test(destination)) return 'asset'
  if (isPageData(request, mediaType)) return 'page'
  const accept = headerValue(request.headers, 'accept') ?? ''
  const isNavigation = PAGE_DESTINATION.test(destination) || accept.startsWith('text/html,')
  if (isStaticFile(exchange, mediaType, isNavigation)) return 'asset'
  if (mediaType.includes('json')) return undefined
  if (isNavigation) return 'page'
  return accept.startsWith('image/') && accept.includes(',') ? 'asset' : undefined
}

/** Tunnels, and addresses such as `data:` that never went to a server, have no path to describe. */
export function hasNoPath({ method, path, pathTemplate }: ExchangeRequest): boolean {
  return method === 'CONNECT' || !(pathTemplate ?? path).startsWith('/')
}

function isPreflight({ request, response }: Exchange): boolean {
  if (headerValue(request.headers, 'access-control-request-method')) return true
  return (
    request.headers.length === 0 && Boolean(headerValue(response.headers, 'access-control-allow-methods'))
  )
}
