import type { ExchangeDocs, ExchangeRequest, Pair } from '../../../shared/exchange'
import {
  isDeclaredKey,
  isSecretHeader,
  isSecretParameter,
  MASK,
  maskParameter,
  schemeOf,
} from '../../../shared/secrets'
import { memoize } from '../../../shared/memoize'
import { cookieNamesIn, isNamedLikeSession } from './cookies'
import { isBareCacheBuster } from './query-values'

/** Set by browsers, libraries and proxies, or described elsewhere in OpenAPI. */
const TRANSPORT_HEADER = new RegExp(
  `^(?:${[
    'accept(?:-encoding|-language|-charset)?|content-(?:type|length|encoding|language)|user-agent|host|origin|referer',
    'connection|keep-alive|te|trailer|transfer-encoding|upgrade.*|expect|via|forwarded|date|dnt|priority|pragma',
    'cache-control|if-none-match|if-modified-since|if-range|cookie2?|purpose|save-data|dpr|viewport-width|device-memory|downlink|ect|rtt|alt-used|early-data',
    'sec-.*|proxy-.*|access-control-.*|x-forwarded-.*|x-real-ip|x-requested-with|x-client-data|cf-.*|cdn-loop',
    'traceparent|tracestate|baggage|b3|x-b3-.*|.*-trace|.*-trace-id|postman-token|:.*',
  ].join('|')})$`,
)
const RATE_LIMIT_HEADER = /rate-?limit|^retry-after$/
const PAGINATION_HEADER =
  /^link$|^(?:x-)?(?:\w+-)?(?:total|page|pages|per-page|next|prev|pagination|cursor)(?:-|$)/
const OTHER_DESCRIBED_HEADER = /^(?:location|etag|content-range|content-disposition|deprecation|sunset)$/
const DESCRIBED_HEADERS = [RATE_LIMIT_HEADER, PAGINATION_HEADER, OTHER_DESCRIBED_HEADER]
const KEY_PARAMETER =
  /^(?:\w*api[-_]?(?:key|token)|(?:access|auth|private|oauth)[-_]?(?:token|key)|token|key|app_?id|subscription-key)$/i
const CSRF_TOKEN_NAME = /[cx]srf|forgery|verification-?token/i

type HeaderPurpose = 'transport' | 'authorization' | 'cookie' | 'key' | 'parameter'

const purposeOf = memoize((name): HeaderPurpose => {
  const lower = name.toLowerCase()
  if (lower === 'authorization' || lower === 'cookie') return lower
  if (TRANSPORT_HEADER.test(lower)) return 'transport'
  return isSecretHeader(name) && !CSRF_TOKEN_NAME.test(name) && !/signature/.test(lower) ? 'key' : 'parameter'
})

/** The name in lower case, or '' for a response header that a description has no use for. */
export const describedName: (name: string) => string = memoize((name) => {
  const lower = name.toLowerCase()
  return /^[\w.-]+$/.test(lower) && DESCRIBED_HEADERS.some((pattern) => pattern.test(lower)) ? lower : ''
})

export interface RequestParts {
  query: Pair[]
  /** Names are in lower case. */
  headers: Pair[]
  /** Ids such as `bearer`, `jwt`, `basic`, `scheme:Token`, `header:x-api-key`, `query:key` and `cookie:sid`. */
  credentials: string[]
  /** The names of the cookies, where no other credential was sent. */
  cookies: string[]
  /** The headers that are parameters or keys, as they were spelt. */
  headerNames: string[]
}

/** Separates a request's parameters from its credentials, of which only the kind is kept. */
export function partsOf(request: ExchangeRequest, docs?: ExchangeDocs): RequestParts {
  const parts: RequestParts = { query: [], headers: [], credentials: [], cookies: [], headerNames: [] }
  let cookies = ''
  for (const [name, value] of request.headers) {
    let purpose = purposeOf(name)
    if (purpose === 'parameter' && isDeclaredKey(docs, 'header', name)) purpose = 'key'
    if (purpose === 'parameter' || purpose === 'key') parts.headerNames.push(name)
    if (purpose === 'parameter') parts.headers.push([name.toLowerCase(), value])
    else if (purpose === 'cookie') cookies += `;${value}`
    else if (purpose === 'key' && value) parts.credentials.push(`header:${name.toLowerCase()}`)
    else if (purpose === 'authorization' && value) parts.credentials.push(authorizationKind(value))
  }
  for (const [name, value] of request.query) {
    const isKey = KEY_PARAMETER.test(name) && (value === MASK || isSecretParameter(name, value))
    if (isKey || isDeclaredKey(docs, 'query', name)) parts.credentials.push(`query:${name}`)
    else if (!isBareCacheBuster(name, value)) parts.query.push([name, maskParameter(name, value)])
  }
  if (parts.credentials.length === 0 && cookies) parts.cookies = cookieNamesIn(cookies)
  const session = parts.cookies.filter(isNamedLikeSession).sort()[0]
  if (session) parts.credentials.push(`cookie:${session}`)
  return parts
}

function authorizationKind(value: string): string {
  const scheme = schemeOf(value)
  if (!scheme) return 'header:authorization'
  const lower = scheme.toLowerCase()
  if (lower === 'bearer') return / eyJ[\w-]+\.[\w-]+\./.test(value) ? 'jwt' : 'bearer'
  return lower === 'basic' || lower === 'digest' ? lower : `scheme:${scheme}`
}

export function isParameterHeader(name: string): boolean {
  return purposeOf(name) === 'parameter'
}

export function mayHoldCredentials(name: string): boolean {
  return purposeOf(name) !== 'parameter' && purposeOf(name) !== 'transport'
}

export function hasCredentialHeader(headers: readonly Pair[]): boolean {
  return headers.some(([name]) => purposeOf(name) === 'authorization' || purposeOf(name) === 'key')
}
