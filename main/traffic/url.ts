import { unescape } from 'node:querystring'
import type { ExchangeRequest, Pair } from '../../shared/exchange'

export type UrlParts = Pick<ExchangeRequest, 'scheme' | 'host' | 'path' | 'query'>

const WEB_URL = /^(?:(https?|wss?):\/\/(?:[^/?#]*@)?([^/?#]*))?([^?#]*)(?:\?([^#]*))?/i
const OTHER_SCHEME = /^(?!https?:\/\/|wss?:\/\/)[a-z][a-z\d+.-]*:(?!\d+(?:[/?]|$))/i
const BARE_HOST = /^[^/?#]*(?:\.[^/?#]+|:\d+)(?:[/?#]|$)/

/** Whether an address is one that never went over HTTP, such as `data:` or `chrome-extension:`. */
function hasOtherScheme(url: string): boolean {
  return OTHER_SCHEME.test(url)
}

/** Unlike `URL`, this keeps the path as it was sent and refuses nothing. It is also several times faster. */
export function splitUrl(url: string): UrlParts {
  const [, protocol, authority, path, search] = WEB_URL.exec(url)!
  const query = search ? parseQuery(search) : []
  if (!protocol) {
    if (hasOtherScheme(url)) return { path: url, query: [] }
    if (BARE_HOST.test(url)) return splitUrl(`https://${url}`)
    return { path: path!.startsWith('/') ? path! : `/${path}`, query }
  }
  const scheme = /s$/i.test(protocol) && protocol.length > 2 ? 'https' : 'http'
  return { scheme, host: normalHost(authority!, scheme), path: path || '/', query }
}

export function normalHost(authority: string, scheme: 'http' | 'https'): string {
  const defaultPort = scheme === 'https' ? ':443' : ':80'
  const host = authority.toLowerCase()
  return host.endsWith(defaultPort) ? host.slice(0, -defaultPort.length) : host
}

/** A pair without a name, as in `?=`, is no parameter. */
function parseQuery(search: string): Pair[] {
  const pairs: Pair[] = []
  for (const field of search.split('&')) {
    const equals = field.indexOf('=')
    if (equals > 0) pairs.push([decodeField(field.slice(0, equals)), decodeField(field.slice(equals + 1))])
    else if (equals < 0 && field) pairs.push([decodeField(field), ''])
  }
  return pairs
}

function decodeField(text: string): string {
  return /[%+]/.test(text) ? unescape(text.replaceAll('+', ' ')) : text
}
