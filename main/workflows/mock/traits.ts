import { headerValue, mediaTypeOf, type Exchange } from '../../../shared/exchange'
import { originOf } from '../../inference/summary/fold'
import { noiseKindOf } from '../../inference/summary/noise'
import { mayHaveBody } from '../../traffic/bodies'
import { splitUrl } from '../../traffic/url'

/** What many recorded exchanges have in common, and so is kept once. */
export interface Traits {
  method: string
  origin: string
  status: number
  mediaType: string
  accept: string
  hasCredentials: boolean
  isWrite: boolean
  isPage: boolean
  /** A page, an asset or a tracker: no part of an API. */
  isNoise: boolean
  lacksBody: boolean
}

export function canBeReplayed({ request, response: { status, headers } }: Exchange): boolean {
  if (status !== 101 && (status < 200 || status > 599)) return false
  // From HTTP to HTTPS, or to `www`: with one server for all origins, that would be a loop.
  const to = status >= 300 && status < 400 ? splitUrl(headerValue(headers, 'location') ?? '') : undefined
  return !(
    to?.host &&
    originOf(to) !== originOf(request) &&
    to.path === request.path &&
    String(to.query) === String(request.query)
  )
}

export function traitsOf(exchange: Exchange, isWrite: boolean): Traits {
  const { request, response } = exchange
  const { method } = request
  // A mock's client has no cache to take the body from.
  const status = response.status === 304 ? 200 : response.status
  const mediaType = mediaTypeOf(response.contentType)
  const noise = noiseKindOf(exchange)
  const { body } = response
  const isWhole = body ? body.text !== undefined && !body.truncated : response.status !== 304
  return {
    method,
    origin: originOf(request),
    status,
    mediaType,
    accept: mediaTypeOf(headerValue(request.headers, 'accept')?.split(',', 1)[0]),
    hasCredentials: headerValue(request.headers, 'authorization') !== undefined,
    isWrite: isWrite && !noise,
    isPage:
      method === 'GET' &&
      status === 200 &&
      mediaType === 'text/html' &&
      (noise === 'page' || request.headers.length === 0),
    isNoise: noise !== undefined,
    lacksBody: !isWhole && status < 300 && mayHaveBody(status, method) && mediaType !== 'text/event-stream',
  }
}
