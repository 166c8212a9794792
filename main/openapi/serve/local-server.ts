import { createServer, type RequestListener } from 'node:http'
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
): Promise<LocalServer> {
  const host = given || LOOPBACK
  const server = createServer((request, response) => {
    // On loopback, any other name means that a foreign site has pointed its own at this machine.
    if (!isLoopback(host) || isLoopback(request.headers.host?.replace(/:\d+$/, '') ?? host))
      return answer(request, response)
    response
      .writeHead(403, { 'content-type': 'text/plain' })
      .end('This server answers only as 127.0.0.1 or localhost.\n')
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
      }),
  }
}
