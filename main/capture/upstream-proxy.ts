// Reaching upstreams through the proxy that the environment names.
import http, { type Agent, type ClientRequest, type RequestOptions } from 'node:http'
import https from 'node:https'
import type { Socket } from 'node:net'
import { networkInterfaces } from 'node:os'
import { isEveryInterface, isLoopback } from '../../shared/hosts'
import { openTunnel, proxyHeaders } from '../base/outbound-proxy'
import { rawHeader } from './raw-exchange'
import type { Origin } from './origin'

const PROXY_VARIABLE = /^https?_proxy$/i

/** Removes proxy variables that point at this capture's own port, so that it does not send traffic to itself. */
export function withoutOwnProxy(env: NodeJS.ProcessEnv, ownPort: number | undefined): NodeJS.ProcessEnv {
  const isOwn = (address: string = ''): boolean => {
    const [, host = '', port] = /\[?([^@/[\]]+)\]?:(\d+)\/?\s*$/.exec(address) ?? []
    return Number(port) === ownPort && isThisMachine(host)
  }
  const kept = Object.entries(env).filter(([name, value]) => !PROXY_VARIABLE.test(name) || !isOwn(value))
  // Windows has one variable for both spellings, and a copy of the environment would miss some.
  return Object.fromEntries(
    kept.map(([name, value]) => [process.platform === 'win32' ? name.toUpperCase() : name, value]),
  )
}

function isThisMachine(hostname: string): boolean {
  if (isLoopback(hostname) || isEveryInterface(hostname)) return true
  return Object.values(networkInterfaces()).some((each) => each?.some(({ address }) => address === hostname))
}

export function tunnelTo(origin: Origin, proxy: URL): Promise<Socket> {
  return openTunnel(proxy, `${new URL(origin.url).hostname}:${origin.port}`)
}

/** Many proxies tunnel to port 443 only, so plain HTTP is handed over as a request, unless it switches protocols. */
export function plainRequestThrough(
  proxy: URL,
  origin: Origin,
  options: Omit<RequestOptions, 'headers'> & { headers: string[] },
  plainAgent: Agent | false,
): ClientRequest {
  if (rawHeader(options.headers, 'upgrade') !== undefined) {
    const createConnection: RequestOptions['createConnection'] = (_options, done) =>
      void tunnelTo(origin, proxy).then((socket) => done(null, socket), done as never)
    return http.request({ ...options, createConnection })
  }
  const { host: _host, port: _port, ...rest } = options
  const headers = [...options.headers, ...Object.entries(proxyHeaders(proxy)).flat()]
  const handedOver = { ...rest, path: origin.url + options.path, headers }
  if (proxy.protocol === 'https:') return https.request(proxy.origin, { ...handedOver, agent: false })
  return http.request(proxy.origin, { ...handedOver, agent: plainAgent })
}
