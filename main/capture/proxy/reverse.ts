import { WharfError } from '../../../shared/errors'
import { isEveryInterface, isLoopback } from '../../../shared/hosts'
import { rawHeader } from '../raw-exchange'
import { originOf, type Origin } from '../origin'
import { ProxyAccess } from './access'
import { ProxyContext, type ProxyListener, type ProxyOptions, type UpstreamResolver } from './context'
import { createRelayServer, serve, type OpenProxy } from './server'

export interface ReverseProxyOptions extends ProxyOptions {
  /** The API's address. A path in it goes before the path of each request. */
  target: string
}

export interface Target {
  origin: Origin
  /** Without a closing slash, so '' for none. */
  basePath: string
}

/** An address without a scheme means HTTPS, or HTTP on this machine. */
export function parseTarget(text: string): Target {
  const refuse = (cause: string): never => {
    throw new WharfError('usage', `${cause} Give one such as https://api.example.com.`)
  }
  const trimmed = text.trim()
  const hostname = /^\[.*?\]|^[^:/]*/.exec(trimmed)![0]
  const scheme = trimmed.includes('://') ? '' : isLocal(hostname) ? 'http://' : 'https://'
  let url: URL
  try {
    url = new URL(scheme + trimmed)
  } catch {
    // What stands before an @ or after a ? may be a credential.
    return refuse(`"${trimmed.replace(/^[^]*@|\?[^]*/g, '')}" is not a web address.`)
  }
  if (!/^https?:$/.test(url.protocol)) refuse('The address must start with http:// or https://.')
  if (url.username || url.password || url.search)
    refuse('The address cannot hold credentials or a query: clients send those with each request.')
  return { origin: originOf(url), basePath: url.pathname.replace(/\/+$/, '') }
}

export async function openReverseProxy(
  options: ReverseProxyOptions,
  watcher: ProxyListener,
): Promise<OpenProxy> {
  const target = parseTarget(options.target)
  if (isLocal(target.origin.hostname) && target.origin.port === options.port)
    throw new WharfError(
      'usage',
      `The proxy cannot listen on port ${options.port}, which is the API's own. Choose another port.`,
    )
  const context = new ProxyContext(options, watcher)
  const access = options.password === undefined ? undefined : new ProxyAccess(options.password)
  return serve(createRelayServer(context, reverseRouter(target), access), context, options, access)
}

function isLocal(hostname: string): boolean {
  return isLoopback(hostname) || isEveryInterface(hostname)
}

export function reverseRouter(target: Target): UpstreamResolver {
  const { origin, basePath } = target
  return (url, received) => {
    if (!url.startsWith('/'))
      return {
        status: 400,
        reason: `This is a reverse proxy. Use its address in place of ${origin.url}, not as a proxy setting.`,
      }
    const proxyUrl = `http://${rawHeader(received, 'host')}`
    const headers = rewrite(received, (name, value) => {
      if (name === 'host') return origin.host
      // Servers check these headers against their own address to prevent CSRF, so they are rewritten.
      if (name === 'origin' && value === proxyUrl) return origin.url
      if (name === 'referer' && value.startsWith(`${proxyUrl}/`))
        return origin.url + basePath + value.slice(proxyUrl.length)
      return value
    })
    if (rawHeader(headers, 'host') === undefined) headers.unshift('Host', origin.host)
    const rewriteResponse = (answered: string[]): string[] =>
      rewrite(answered, (name, value) => {
        if (name === 'location') return locationThroughProxy(value, target, proxyUrl)
        return name === 'set-cookie' ? cookieThroughProxy(value, basePath) : value
      })
    return { origin, path: basePath + url, headers, rewriteResponse }
  }
}

/** `change` gets each name in lower case. */
function rewrite(headers: string[], change: (name: string, value: string) => string): string[] {
  return headers.map((text, at) => (at % 2 === 0 ? text : change(headers[at - 1]!.toLowerCase(), text)))
}

function locationThroughProxy(location: string, { origin, basePath }: Target, proxyUrl: string): string {
  const isAbsolute =
    location.toLowerCase().startsWith(origin.url) && /^(?:[/?#]|$)/.test(location.slice(origin.url.length))
  if (!isAbsolute && !/^\/(?!\/)/.test(location)) return location
  const path = isAbsolute ? location.slice(origin.url.length) : location
  const below = pathBelow(path, basePath)
  // What lies outside the base path cannot be reached through the proxy.
  if (below === undefined) return origin.url + path
  return isAbsolute ? proxyUrl + below : below
}

/** A client would refuse a cookie for another domain, and not send a secure one over plain HTTP. */
export function cookieThroughProxy(cookie: string, basePath: string): string {
  const moved = cookie
    .replace(/;\s*domain=[^;]*/gi, '')
    .replace(
      /(;\s*path=)([^;]*)/i,
      (_whole, lead: string, path: string) => lead + (pathBelow(path, basePath) ?? '/'),
    )
  // These names are only valid with `Secure`, which browsers accept on loopback.
  if (/^\s*__(?:secure|host)-/i.test(cookie)) return moved
  return moved.replace(/;\s*(?:secure|partitioned|samesite=none)\s*(?=;|$)/gi, '')
}

function pathBelow(path: string, basePath: string): string | undefined {
  const rest = path.slice(basePath.length)
  if (!path.startsWith(basePath) || !/^(?:[/?#]|$)/.test(rest)) return undefined
  return rest.startsWith('/') ? rest : `/${rest}`
}
