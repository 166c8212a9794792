import type { Server as TlsServer } from 'node:tls'

/** A browser that connects ahead of time keeps its unused connection far longer. */
const PROMPT_CLOSE_MS = 1000

/**
 * Tells when a client refuses the certificate of `server`. Some break off the handshake. Others, such as
 * apps that pin a certificate, finish it and then close without a word.
 */
export function watchRefusals(server: TlsServer, onRefusal: () => void): TlsServer {
  let open = 0
  server.on('secureConnection', (socket) => {
    const securedAt = performance.now()
    open++
    socket.once('close', () => {
      // A browser also closes its spare connections at once, but keeps one.
      const isLast = --open === 0
      if (isLast && socket.bytesRead === 0 && performance.now() - securedAt < PROMPT_CLOSE_MS) onRefusal()
    })
  })
  return server.on('tlsClientError', (_error, socket) => {
    socket.destroy()
    onRefusal()
  })
}
