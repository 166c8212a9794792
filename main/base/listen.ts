import type { AddressInfo, Server } from 'node:net'
import { toWharfError } from '../../shared/errors'

export const LOOPBACK = '127.0.0.1'

/** Starts a server, on loopback unless told otherwise, and gives its port. Port 0 picks a free one. */
export function listen(server: Server, port: number, askedHost?: string): Promise<number> {
  // Node takes an empty name, as from an unset variable, to mean every interface.
  const host = askedHost || LOOPBACK
  return new Promise((resolve, reject) => {
    const fail = (error: Error): void => reject(toWharfError(error, `Cannot listen on ${host}:${port}`))
    server.once('error', fail)
    server.listen(port, host, () => {
      server.off('error', fail)
      resolve((server.address() as AddressInfo).port)
    })
  })
}
