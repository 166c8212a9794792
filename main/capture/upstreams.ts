import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import http, { type ClientRequest } from 'node:http'
import http2, { type ClientHttp2Session } from 'node:http2'
import https from 'node:https'
import { connect, isIP, type Socket } from 'node:net'
import tls, { type ConnectionOptions } from 'node:tls'
import { OutboundAgent, proxyFor } from '../base/outbound-proxy'
import { hostMatcher } from '../traffic/selection'
import { plainRequestThrough, tunnelTo } from './upstream-proxy'
import { hostWithPort, type Origin } from './origin'
import { keepHeaderBytes, keepingFileName } from './header-bytes'
import { rawHeader, withoutHeader } from './raw-exchange'

/** Well above Node's 16 kB, which large cookies and tokens can pass. */
export const MAX_HEADER_BYTES = 256 * 1024

const HANDSHAKE_MS = 30_000

/** Node's defaults, 10 MB for a session and 64 kB in flight, would refuse or slow large transfers. */
const HTTP2_WINDOW_BYTES = 4_000_000
export const HTTP2_OPTIONS = {
  maxSessionMemory: 500,
  settings: { initialWindowSize: HTTP2_WINDOW_BYTES / 4 },
}

export interface TrustOptions {
  /** Accepts any certificate from an upstream. */
  insecure?: boolean
  /** Accepts any certificate from these hosts alone. `*` stands for anything. */
  insecureHosts?: readonly string[]
  /** Certificate authorities to trust besides Node's own, as PEM. */
  upstreamCa?: string
}

export interface Outgoing {
  origin: Origin
  method: string
  path: string
  /** Alternating names and values, including `Host`. */
  headers: string[]
  hasBody: boolean
}

/** Connections to upstreams, kept for reuse until `close`. */
export class Upstreams {
  #trustOf: (origin: Origin) => ConnectionOptions
  readonly #env: NodeJS.ProcessEnv
  readonly #plainAgent = new http.Agent({ keepAlive: true })
  readonly #secureAgent: https.Agent
  /** By origin. Resolves to undefined for an upstream without HTTP/2. */
  readonly #sessions = new Map<string, Promise<ClientHttp2Session | undefined>>()
  readonly #sockets = new Set<Socket>()
  #isClosed = false

  /** `env` may name a proxy to reach them through. */
  constructor(trust: TrustOptions = {}, env: NodeJS.ProcessEnv = process.env) {
    this.#trustOf = trustByOrigin(trust, env)
    this.#env = env
    this.#secureAgent = new OutboundAgent({ keepAlive: true }, env)
  }

  /** For new connections. Those that are kept stay, so this cannot take trust away. */
  widenTrust(trust: TrustOptions): void {
    this.#trustOf = trustByOrigin(trust, this.#env)
  }

  /**
   * The host of the upstream proxy for a plain HTTP origin, which may answer in its place. Undefined for
   * HTTPS, which is tunnelled.
   */
  upstreamProxyHost(origin: Origin): string | undefined {
    try {
      return origin.isSecure ? undefined : this.#proxyFor(origin)?.host
    } catch {
      // The proxy setting is invalid. The request itself reports that.
      return undefined
    }
  }

  /** A bare connection, which `close` also ends while it is still being made. */
  async connect(origin: Origin): Promise<Socket> {
    const proxy = this.#proxyFor(origin)
    const socket = proxy
      ? await tunnelTo(origin, proxy)
      : connect({ host: origin.hostname, port: origin.port, autoSelectFamily: true, allowHalfOpen: true })
    this.#sockets.add(socket.on('error', () => {}).on('close', () => this.#sockets.delete(socket)))
    if (this.#isClosed) socket.destroy()
    else if (socket.connecting) await once(socket, 'connect')
    return socket
  }

  /** Begins an HTTP/1.1 request. `isFresh` avoids the kept connections. */
  request(outgoing: Outgoing, isFresh: boolean = false): ClientRequest {
    return this.#request(outgoing, isFresh).on('socket', keepHeaderBytes)
  }

  #request({ origin, method, path, headers, hasBody }: Outgoing, isFresh: boolean): ClientRequest {
    const options = {
      host: origin.hostname,
      port: origin.port,
      method,
      path,
      headers: keepingFileName(withFraming(headers, method, hasBody)),
      maxHeaderSize: MAX_HEADER_BYTES,
      // `localhost` may mean either address family.
      autoSelectFamily: true,
    }
    if (origin.isSecure) {
      const agent = isFresh ? new OutboundAgent({}, this.#env) : this.#secureAgent
      return https.request({ ...options, ...this.#trustOf(origin), servername: serverNameOf(origin), agent })
    }
    const [proxy, agent] = [this.#proxyFor(origin), !isFresh && this.#plainAgent]
    return proxy ? plainRequestThrough(proxy, origin, options, agent) : http.request({ ...options, agent })
  }

  /** The HTTP/2 session with a secure origin, or nothing if it offers none. */
  http2Session(origin: Origin): Promise<ClientHttp2Session | undefined> {
    const known = this.#sessions.get(origin.url)
    if (known) return known
    const forget = (): unknown =>
      this.#sessions.get(origin.url) === opening && this.#sessions.delete(origin.url)
    const opening = this.#openSession(origin)
    this.#sessions.set(origin.url, opening)
    opening.then((session) => session?.on('error', forget).on('goaway', forget).on('close', forget), forget)
    return opening
  }

  close(): void {
    this.#isClosed = true
    this.#plainAgent.destroy()
    this.#secureAgent.destroy()
    for (const socket of this.#sockets) socket.destroy()
  }

  #proxyFor(origin: Origin): URL | undefined {
    return proxyFor(new URL(origin.url), this.#env)
  }

  async #openSession(origin: Origin): Promise<ClientHttp2Session | undefined> {
    const bare = await this.connect(origin)
    bare.allowHalfOpen = false
    const offer = {
      host: origin.hostname,
      servername: serverNameOf(origin),
      ALPNProtocols: ['h2', 'http/1.1'],
    }
    const socket = tls.connect({ ...this.#trustOf(origin), ...offer, socket: bare }).on('error', () => {})
    // All requests to the origin wait for this one handshake.
    const timer = setTimeout(
      () => socket.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' })),
      HANDSHAKE_MS,
    ).unref()
    await once(socket, 'secureConnect').finally(() => clearTimeout(timer))
    if (socket.alpnProtocol !== 'h2') return void socket.destroy()
    const session = http2.connect(origin.url, { ...HTTP2_OPTIONS, createConnection: () => socket })
    return session.on('connect', () => session.destroyed || session.setLocalWindowSize(HTTP2_WINDOW_BYTES))
  }
}

function trustByOrigin(
  { insecure, insecureHosts = [], upstreamCa }: TrustOptions,
  env: NodeJS.ProcessEnv,
): (origin: Origin) => ConnectionOptions {
  const ca = upstreamCa ? [...tls.rootCertificates, ...extraAuthorities(env), upstreamCa] : undefined
  const secureContext = tls.createSecureContext({ ca })
  const isUnverified = hostMatcher(insecureHosts)
  return (origin) => ({ secureContext, rejectUnauthorized: !insecure && !isUnverified(hostWithPort(origin)) })
}

/** Node ignores these extra authorities once a `ca` list is given, so they are added to it. */
function extraAuthorities({ NODE_EXTRA_CA_CERTS: file }: NodeJS.ProcessEnv): string[] {
  try {
    return file ? [readFileSync(file, 'utf8')] : []
  } catch {
    // Node has warned of it at start-up.
    return []
  }
}

function serverNameOf({ hostname }: Origin): string {
  return isIP(hostname) ? '' : hostname
}

/** Adds `Content-Length` or `Transfer-Encoding` if missing. Node would send even an empty POST chunked. */
function withFraming(headers: string[], method: string, hasBody: boolean): string[] {
  // Trailers can only follow a chunked body, though HTTP/2 lets them follow one of known length.
  if (rawHeader(headers, 'trailer') !== undefined)
    headers = withoutHeader(headers, hasBody ? 'content-length' : 'trailer')
  if (!hasBody && !['POST', 'PUT', 'PATCH'].includes(method)) return headers
  if ((rawHeader(headers, 'content-length') ?? rawHeader(headers, 'transfer-encoding')) !== undefined)
    return headers
  return hasBody ? [...headers, 'Transfer-Encoding', 'chunked'] : [...headers, 'Content-Length', '0']
}
