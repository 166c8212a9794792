import type { NoiseKind } from '../../../shared/endpoints'
import { headerValue, mediaTypeOf, type Exchange } from '../../../shared/exchange'
import { memoize } from '../../../shared/memoize'
import { hasCredentialHeader } from './headers'

const CODE_OR_FONT = /\.(?:[cm]?js|css|map|wasm|woff2?|[to]tf|eot|ico|webmanifest)$/i
const PICTURE_OR_SOUND = /\.(?:png|jpe?g|gif|svg|webp|avif|bmp|mp[34]|webm|ogg|wav|m3u8|m4s)$/i
const ASSET_MEDIA = /^font\/|^text\/css$|(?:java|ecma)script$|^application\/wasm$|font-/
const ASSET_DESTINATION = /^(?:script|style|image|font|audio|video|track|manifest|\w*worker)$/
const PAGE_DESTINATION = /^(?:document|i?frame)$/
const TRACKER_HOST =
  /(?:^|[.-])(?:analytics|telemetry|beacons?|pixel|ads?|adservice|doubleclick|\w+tagmanager|\w+syndication)[.-]/
const TRACKER_PATH = /\/(?:collect|beacon|pixel|telemetry|envelope|rum|csp-report|gen_204)\/?$/

const isTrackerHost = memoize((host) => TRACKER_HOST.test(host))

/** Why an exchange is no part of an API, if it is not. */
export function noiseKindOf(exchange: Exchange): NoiseKind | undefined {
  const { request, response } = exchange
  if (exchange.docs || request.pathTemplate) return undefined
  const destination = headerValue(request.headers, 'sec-fetch-dest') ?? ''
  if (request.method === 'OPTIONS' && isPreflight(exchange)) return 'preflight'
  const mediaType = mediaTypeOf(response.contentType)
  if (isTracker(exchange, destination, mediaType)) return 'tracker'
  if (request.method !== 'GET') return undefined
  if (ASSET_DESTINATION.test(destination)) return 'asset'
  if (mediaType.includes('json') && !/\.(?:js|css)\.map$/.test(request.path)) return undefined
  if (ASSET_MEDIA.test(mediaType)) return 'asset'
  // An API may serve files too, but then it asks who is calling.
  const isStaticFile = CODE_OR_FONT.test(request.path) || PICTURE_OR_SOUND.test(request.path)
  if (isStaticFile && !hasCredentialHeader(request.headers)) return 'asset'
  // A server component is a piece of a page, though a script fetches it.
  if (PAGE_DESTINATION.test(destination) || mediaType === 'text/x-component') return 'page'
  const accept = headerValue(request.headers, 'accept') ?? ''
  if (accept.startsWith('image/') && accept.includes(',')) return 'asset'
  return accept.startsWith('text/html,') ? 'page' : undefined
}

function isPreflight({ request, response }: Exchange): boolean {
  if (headerValue(request.headers, 'access-control-request-method')) return true
  return (
    request.headers.length === 0 && Boolean(headerValue(response.headers, 'access-control-allow-methods'))
  )
}

/** A name alone is not enough: an analytics service has a real API too, which answers with data. */
function isTracker({ request, response }: Exchange, destination: string, mediaType: string): boolean {
  if (destination === 'report' || /^(?:text\/ping|application\/csp-report)/.test(request.contentType ?? ''))
    return true
  if (!isTrackerHost(request.host ?? '') && !TRACKER_PATH.test(request.path)) return false
  if (hasCredentialHeader(request.headers)) return false
  return (
    !mediaType.includes('json') ||
    headerValue(request.headers, 'sec-fetch-site') === 'cross-site' ||
    !response.body
  )
}
