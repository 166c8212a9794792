import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import type { Socket } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { listeningUrl } from '../../../shared/hosts'
import { listen, LOOPBACK } from '../../base/listen'
import { keepHeaderBytes } from '../header-bytes'
import { withoutHeader } from '../raw-exchange'
import { MAX_HEADER_BYTES, type TrustOptions } from '../upstreams'
import type { ProxyAccess } from './access'
import type { ProxyContext, ProxyOptions, UpstreamResolver } from './context'
import { answerHalfClosedClients } from './half-close'
import { endToEnd, messageHead } from './headers'
import { relay } from './relay'
import { rejectOnSocket } from './reply'

/** Exchanges that are under way when the proxy closes get this long to end. */
const GRACE_MS = 1000
/** Longer than clients keep an idle connection, so that it is they who close it. */
const KEEP_ALIVE_MS = 125_000

export interface RunningProxy {
  /** Such as `http://127.0.0.1:8080`. */
  url: string
  port: number
  /** Every exchange has been reported when this resolves, also those that it cut short. */
  close(): Promise<void>
}

export interface OpenProxy extends RunningProxy {
  /** Of the page for phones, if the proxy has a password. */
  setupPath?: string
  /** Trusts more upstreams, or passes more hosts through, without closing a connection. */
  widen(options: TrustOptions & { passThrough?: readonly string[] }): void
}

/** An HTTP/1.1 server that relays each request to the upstream that `router` chooses. */
export function createRelayServer(
  context: ProxyContext,
  router: UpstreamResolver,
  access?: ProxyAccess,
): Server {
  const onRequest = (request: IncomingMessage, response: ServerResponse): void => {
    if (!access?.answers(request, response)) relay(context, router, request, response)
  }
  const server = createServer({
    maxHeaderSize: MAX_HEADER_BYTES,
    requestTimeout: 0,
    keepAliveTimeout: KEEP_ALIVE_MS,
  })
  answerHalfClosedClients(server.on('connection', keepHeaderBytes))
  server.on('request', onRequest).on('checkContinue', onRequest).on('checkExpectation', onRequest)
  return server.on('upgrade', async (request, socket, head) => {
    socket.on('error', () => {}).unshift(head)
    if (/^h2c$/i.test(request.headers.upgrade ?? '')) {
      // An offer of HTTP/2 without TLS is declined by reading the request again without it.
      const headers = withoutHeader(request.rawHeaders, 'upgrade')
      socket.unshift(messageHead(`${request.method} ${request.url} HTTP/1.1`, headers))
      return void server.emit('connection', socket)
    }
    const route = access?.check(request) ?? router(request.url!, endToEnd(request.rawHeaders))
    if ('reason' in route) return rejectOnSocket(socket, route)
    const { relayUpgrade } = await import('./upgrade')
    if (!socket.destroyed) await relayUpgrade(context, route, request, socket)
  })
}

export async function serve(
  server: Server,
  context: ProxyContext,
  { port: asked = 0, address }: ProxyOptions,
  access?: ProxyAccess,
): Promise<OpenProxy> {
  const sockets = new Set<Socket>()
  server.on('connection', (socket) => {
    if (!sockets.has(socket)) sockets.add(socket.on('close', () => sockets.delete(socket)))
  })
  const host = address || LOOPBACK
  const port = await listen(server, asked, host)
  context.port = port
  return {
    url: listeningUrl(host, port),
    port,
    setupPath: access?.setupPath,
    widen: (trust) => context.upstreams.widenTrust(trust),
    async close() {
      server.close()
      for (const end = Date.now() + GRACE_MS; context.isBusy && Date.now() < end;) await sleep(20)
      context.close()
      for (const socket of sockets) socket.destroy()
    },
  }
}
