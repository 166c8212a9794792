import { createServer, type IncomingMessage, type RequestListener } from 'node:http'
import type { Duplex } from 'node:stream'
import { isLoopback, listeningUrl } from '../../../shared/hosts'
import { listen, LOOPBACK } from '../../base/listen'

export interface ListenOptions {
  /** By default, `usualPort` if that is free, or else any free one. */
  port?: number
  usualPort?: number
  /** The address to listen on. By default, this machine only. */
  host?: string
}

export interface LocalServer {
  url: string
  close(): Promise<void>
}

export async function startLocalServer(
  answer: RequestListener,
  { port, usualPort = 0, host: given }: ListenOptions,
  onWebSocket?: (request: IncomingMessage, socket: Duplex) => void,
): Promise<LocalServer> {
  const host = given || LOOPBACK
  // On loopback, any other name means that a foreign site has pointed its own at this machine.
  const isForUs = ({ headers }: IncomingMessage): boolean =>
    !isLoopback(host) || isLoopback(headers.host?.replace(/:\d+$/, '') ?? host)
  const server = createServer((request, response) => {
    if (isForUs(request)) return answer(request, response)
    response
      .writeHead(403, { 'content-type': 'text/plain' })
      .end('This server answers only as 127.0.0.1 or localhost.\n')
  })
  const upgraded = new Set<Duplex>()
  if (onWebSocket)
    server.on('upgrade', (request, socket, head) => {
      socket.on('error', () => {}).unshift(head)
      if (!isForUs(request) || !/^websocket$/i.test(request.headers.upgrade ?? '')) {
        socket.unshift(headWithoutUpgrade(request))
        return void server.emit('connection', socket)
      }
      upgraded.add(socket.on('close', () => upgraded.delete(socket)))
      onWebSocket(request, socket)
    })
  const actualPort = await listen(server, port ?? usualPort, host).catch((error: unknown) => {
    if (port !== undefined) throw error
    return listen(server, 0, host)
  })
  return {
    url: listeningUrl(host, actualPort),
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve())
        server.closeAllConnections()
        for (const socket of upgraded) socket.destroy()
      }),
  }
}

/** An offer of another protocol, as Java's clients make of HTTP/2, is declined by reading the request again without it. */
function headWithoutUpgrade({ method, url, rawHeaders }: IncomingMessage): Buffer {
  const lines = rawHeaders.flatMap((name, at) =>
    at % 2 === 0 && !/^upgrade$/i.test(name) ? `${name}: ${rawHeaders[at + 1]}\r\n` : [],
  )
  return Buffer.from(`${method} ${url} HTTP/1.1\r\n${lines.join('')}\r\n`, 'latin1')
}
