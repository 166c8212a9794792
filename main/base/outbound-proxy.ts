import { request as plainRequest, type ClientRequestArgs } from 'node:http'
import { Agent, request as secureRequest, type AgentOptions } from 'node:https'
import { BlockList, isIP, type Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import { toWharfError, WharfError } from '../../shared/errors'

const TUNNEL_TIMEOUT_MS = 20_000
/** Loopback hosts bypass the proxy, which would resolve them to its own machine. */
const ALWAYS_DIRECT = ['localhost', '127.0.0.0/8', '0.0.0.0', '::1']

/** The proxy that `HTTPS_PROXY` or `HTTP_PROXY` names for an address, unless `NO_PROXY` exempts it. */
export function proxyFor(target: URL, env: NodeJS.ProcessEnv = process.env): URL | undefined {
  const setting = (name: string): string => (env[name.toLowerCase()] || env[name] || '').trim()
  const isSecure = target.protocol === 'https:'
  const name = isSecure ? 'HTTPS_PROXY' : 'HTTP_PROXY'
  const host = withoutBrackets(target.hostname)
  const port = target.port || (isSecure ? '443' : '80')
  const exemptions = [...ALWAYS_DIRECT, ...setting('NO_PROXY').split(/[\s,]+/)]
  if (setting(name) === '' || exemptions.some((rule) => exempts(rule, host, port))) return undefined
  return parseProxy(name, setting(name))
}

/** The headers that sign in to a proxy whose address holds a user name. */
export function proxyHeaders({ username, password }: URL): Record<string, string> {
  if (username === '') return {}
  const credentials = Buffer.from(decodeURIComponent(`${username}:${password}`))
  return { 'proxy-authorization': `Basic ${credentials.toString('base64')}` }
}

/**
 * An HTTPS agent that tunnels through the proxy of `proxyFor`, where there is one. The usual library
 * passes a proxy's refusal off as the server's answer, and a 404 would then mean "no such file".
 */
export class OutboundAgent extends Agent {
  readonly #env: NodeJS.ProcessEnv

  constructor(options: AgentOptions = {}, env: NodeJS.ProcessEnv = process.env) {
    super(options)
    this.#env = env
  }

  override createConnection(
    options: ClientRequestArgs,
    done: (error: Error | null, socket: Duplex) => void,
  ): Duplex | null | undefined {
    const authority = `${isIP(options.host!) === 6 ? `[${options.host}]` : options.host}:${options.port}`
    const fail = (error: Error): void => done(error, undefined as never)
    try {
      const proxy = proxyFor(new URL(`https://${authority}`), this.#env)
      if (!proxy) return super.createConnection(options)
      openTunnel(proxy, authority, options.timeout || undefined)
        .then((socket) => done(null, super.createConnection({ ...options, socket } as ClientRequestArgs)!))
        .catch(fail)
    } catch (thrown) {
      fail(thrown as Error)
    }
    return undefined
  }
}

/** A raw connection to `authority`, which is `host:port`, by way of the proxy. */
export function openTunnel(
  proxy: URL,
  authority: string,
  timeout: number = TUNNEL_TIMEOUT_MS,
): Promise<Socket> {
  const send = proxy.protocol === 'https:' ? secureRequest : plainRequest
  const headers = { host: authority, ...proxyHeaders(proxy) }
  const host = withoutBrackets(proxy.hostname)
  // Without it, a secure proxy's certificate would be checked against the Host header.
  const servername = isIP(host) ? '' : host
  const options = { method: 'CONNECT', path: authority, agent: false, headers, timeout, servername }
  return new Promise((resolve, reject) => {
    const fail = (cause: string, retryable: boolean): void =>
      reject(new WharfError('unavailable', `the proxy ${proxy.host} ${cause}`, { retryable }))
    const request = send(proxy.origin, options)
    request.on('error', (thrown) => fail(`cannot be reached: ${toWharfError(thrown, '').message}`, true))
    request.on('timeout', () => {
      fail('did not answer', false)
      request.destroy()
    })
    request.on('connect', ({ statusCode = 0 }, socket) => {
      if (statusCode >= 200 && statusCode < 300) return resolve(socket.setTimeout(0))
      socket.destroy()
      if (statusCode === 407) fail('needs a valid user name and password', false)
      else fail(`answered ${statusCode} when asked for ${authority}`, statusCode >= 500)
    })
    request.end()
  })
}

/** A rule is `*`, a range such as `10.0.0.0/8`, or a host with all below it and perhaps a port. */
function exempts(rule: string, host: string, port: string): boolean {
  if (rule === '*') return true
  const [, named = rule, onlyPort = port] = /^(\[.+]|[^:]+):(\d+)$/.exec(rule) ?? []
  const [address = '', bits] = withoutBrackets(named.toLowerCase()).split('/')
  if (address === '' || onlyPort !== port) return false
  if (!isIP(address)) return `.${host}`.endsWith(address.replace(/^\*?\.?/, '.'))
  const [family, longest] = isIP(address) === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const)
  const length = bits === undefined ? longest : Number.parseInt(bits, 10)
  if (isIP(host) !== isIP(address) || !(length >= 0 && length <= longest)) return false
  const range = new BlockList()
  range.addSubnet(address, length, family)
  return range.check(host, family)
}

function parseProxy(name: string, text: string): URL {
  try {
    const proxy = new URL(text.includes('://') ? text : `http://${text}`)
    if (/^https?:$/.test(proxy.protocol) && proxyHeaders(proxy)) return proxy
  } catch {
    // Refused below, without the text, which may hold a password.
  }
  throw new WharfError('bad-input', `${name} must be an http or https address, such as http://proxy:3128`)
}

function withoutBrackets(host: string): string {
  return host.replace(/^\[(.*)]$/, '$1')
}
