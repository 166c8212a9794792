import { once } from 'node:events'
import type { IncomingMessage } from 'node:http'
import { createServer as createHttp2Server } from 'node:http2'
import type { Duplex } from 'node:stream'
import { createServer as createTlsServer, type Server as TlsServer } from 'node:tls'
import { LRUCache } from 'lru-cache'
import { clientRefusedCertificate } from '../../../shared/certificate-failures'
import { hostMatcher } from '../../traffic/selection'
import { beginExchange, rawHeader, withHeader } from '../raw-exchange'
import { upstreamFailure } from '../failure-reasons'
import { hostWithPort, originOf, type Origin } from '../origin'
import { HTTP2_OPTIONS } from '../upstreams'
import { ProxyAccess } from './access'
import { certificateOf, type Authority } from './authority'
import {
  ProxyContext,
  type ProxyListener,
  type ProxyOptions,
  type ProxyRejection,
  type UpstreamResolver,
} from './context'
import { joinSockets } from './join-sockets'
import { watchRefusals } from './refusals'
import { relay } from './relay'
import { rejectOnSocket } from './reply'
import { createRelayServer, serve, type OpenProxy } from './server'

/** Patterns name a host, with or without a port. `*` stands for anything. */
export interface HostRules {
  /** Only these are recorded. Without any, all are. */
  include?: readonly string[]
  /** These are never decrypted or recorded. */
  passThrough?: readonly string[]
  /** Refuses the hosts that neither list names, where they would be passed through. */
  blockOthers?: boolean
}

export interface ForwardProxyOptions extends ProxyOptions, HostRules {
  authority: Authority
  /** For requests that ask the proxy itself for a path, which are otherwise refused. */
  direct?: UpstreamResolver
}

type HostPolicy = 'record' | 'pass' | 'block'

const ESTABLISHED = 'HTTP/1.1 200 Connection Established\r\n\r\n'
const TLS_HANDSHAKE = 0x16
const MAX_CACHED_HOSTS = 500
const NOT_A_PROXY_REQUEST: ProxyRejection = {
  status: 400,
  reason: 'This is a forward proxy. Set it as the HTTP proxy of your client, and ask for the real address.',
}

export async function openForwardProxy(
  options: ForwardProxyOptions,
  watcher: ProxyListener,
): Promise<OpenProxy> {
  const context = new ProxyContext(options, watcher)
  const access =
    options.password === undefined
      ? undefined
      : new ProxyAccess(options.password, await certificateOf(options.authority))
  let treatmentOf = hostPolicies(options)
  const router: UpstreamResolver = (url, headers) => {
    if (options.direct && url.startsWith('/')) return options.direct(url, headers)
    const [, address = '', path = ''] = /^(https?:\/\/[^/?#]+)(.*)$/i.exec(url.replace(/^ws/i, 'http')) ?? []
    const origin = parseOrigin(address)
    if (!origin) return NOT_A_PROXY_REQUEST
    const treatment = treatmentOf(origin)
    if (treatment === 'block') return blocked(origin)
    return {
      origin,
      path: path.startsWith('/') ? path : `/${path}`,
      // The address in the request line wins over `Host` (RFC 9112, section 3.2.2).
      headers: withHeader(headers, 'Host', address.replace(/^.*[/@]/, '')),
      isUnwatched: treatment === 'pass',
    }
  }
  const server = createRelayServer(context, router, access)
  const tunnels = new Tunnels(context, options.authority)
  server.on('connect', (request: IncomingMessage, client: Duplex, head: Buffer) => {
    client.on('error', () => {}).unshift(head)
    const rejection = access?.check(request)
    if (rejection) return rejectOnSocket(client, rejection)
    const origin = parseOrigin(`https://${request.url}`)
    if (!origin) return rejectOnSocket(client, NOT_A_PROXY_REQUEST)
    const treatment = treatmentOf(origin)
    if (treatment === 'block') return rejectOnSocket(client, blocked(origin))
    if (treatment === 'pass') return void tunnels.pass(client, origin)
    tunnels.open(client, origin).catch(() => client.destroy())
  })
  const proxy = await serve(server, context, options, access)
  return {
    ...proxy,
    widen(wider) {
      proxy.widen(wider)
      treatmentOf = hostPolicies({ ...options, ...wider })
    },
  }
}

function hostPolicies({
  include = [],
  passThrough = [],
  blockOthers,
}: HostRules): (origin: Origin) => HostPolicy {
  const [isIncluded, isPassed] = [hostMatcher(include), hostMatcher(passThrough)]
  return (origin) => {
    const withPort = hostWithPort(origin)
    if (isPassed(withPort)) return 'pass'
    if (isIncluded(withPort)) return 'record'
    if (blockOthers) return 'block'
    return include.length === 0 ? 'record' : 'pass'
  }
}

function parseOrigin(address: string): Origin | undefined {
  try {
    return originOf(new URL(address))
  } catch {
    return undefined
  }
}

function blocked({ host }: Origin): ProxyRejection {
  return { status: 403, reason: `${host} is not one of the hosts that this capture lets through.` }
}

/** What becomes of a connection after CONNECT. */
class Tunnels {
  readonly #context: ProxyContext
  readonly #authority: Authority
  /** TLS servers by origin. They do not listen on a port: sockets are passed to them. */
  readonly #servers = new LRUCache<string, Promise<TlsServer>>({ max: MAX_CACHED_HOSTS })

  constructor(context: ProxyContext, authority: Authority) {
    this.#context = context
    this.#authority = authority
  }

  /** Tunnels the client to the host without decrypting or recording. */
  async pass(client: Duplex, origin: Origin, isEstablished: boolean = false): Promise<void> {
    try {
      const server = await this.#context.upstreams.connect(origin)
      if (client.destroyed) return void server.destroy()
      if (!isEstablished) client.write(ESTABLISHED)
      joinSockets(client, server.setNoDelay())
    } catch (thrown) {
      if (isEstablished) client.destroy()
      else rejectOnSocket(client, { status: 502, reason: upstreamFailure(thrown, origin.host) })
    }
  }

  /** Intercepts the connection. The first bytes show whether the client speaks TLS, plain HTTP or something else. */
  async open(client: Duplex, origin: Origin): Promise<void> {
    client.write(ESTABLISHED)
    await once(client, 'readable')
    const first: Buffer | null = client.read()
    if (!first) return void client.end()
    client.unshift(first)
    if (first[0] === TLS_HANDSHAKE) {
      // Until the handshake is over, or one that the client gives up would only time out.
      client.allowHalfOpen = false
      const server = await this.#secureServer(origin)
      server.emit('connection', client)
    } else if (/^[A-Z]+ \//.test(first.toString('latin1', 0, 32))) {
      const plain = originOf(new URL(`http://${origin.host.replace(/:\d+$/, '')}:${origin.port}`))
      createRelayServer(this.#context, routerTo(plain)).emit('connection', client)
      client.resume()
    } else await this.pass(client, origin, true)
  }

  #secureServer(origin: Origin): Promise<TlsServer> {
    if (!this.#servers.has(origin.url)) this.#servers.set(origin.url, this.#createSecureServer(origin))
    return this.#servers.get(origin.url)!
  }

  async #createSecureServer(origin: Origin): Promise<TlsServer> {
    const context = this.#context
    const router = routerTo(origin)
    const http1 = createRelayServer(context, router)
    const http2 = createHttp2Server(HTTP2_OPTIONS, (request, response) =>
      relay(context, router, request, response),
    )
    const identity = await this.#authority.identityFor(origin.hostname)
    const server = createTlsServer({ ...identity, ALPNProtocols: ['h2', 'http/1.1'] }, (socket) => {
      const isHttp2 = socket.alpnProtocol === 'h2'
      socket.allowHalfOpen = !isHttp2
      const next = isHttp2 ? http2 : http1
      next.emit('connection', socket)
    })
    return watchRefusals(server, () => {
      const exchange = beginExchange('CONNECT', `${origin.url}/`, [])
      context.begin(exchange)
      context.end(exchange, clientRefusedCertificate(origin.host))
    })
  }
}

function routerTo(origin: Origin): UpstreamResolver {
  return (path, headers) => {
    if (!path.startsWith('/')) return NOT_A_PROXY_REQUEST
    // HTTP/1.0 needs no `Host`, but the request goes on as HTTP/1.1.
    return { origin, path, headers: withHeader(headers, 'Host', rawHeader(headers, 'host') ?? origin.host) }
  }
}
