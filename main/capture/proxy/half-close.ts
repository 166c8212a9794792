// A client that stops sending may have hung up, or may only have half-closed and still wait for its answer, as
// `nc -N` does. TCP tells the two apart only once something is written: the one that has gone resets the connection.
import type { Server, ServerResponse } from 'node:http'
import type { Socket } from 'node:net'

/** Every response begins with this, so it can be written before the response is known. */
const RESPONSE_START = 'HTTP/1.1 '
const FIRST_PROBE_GAP_MS = 10
/** In the middle of a response there is nothing to probe with, so a pause this long is taken for a hang-up. */
const QUIET_MS = 1000

/** Makes `server` answer half-closed clients, and still notice at once those that hang up. */
export function answerHalfClosedClients(server: Server): void {
  Object.assign(server, { httpAllowHalfOpen: true })
  // A socket connects a second time after CONNECT or a declined upgrade, and must not be probed twice.
  server.on('connection', (socket: Socket) => socket.off('end', onEnd).once('end', onEnd))
}

function onEnd(this: Socket & { _httpMessage?: ServerResponse | null }): void {
  const response = this._httpMessage
  if (!response || !this.writable) return
  if (response.headersSent) this.setTimeout(QUIET_MS)
  else probe(this)
}

/** Writes the start of the response byte by byte, and leaves those bytes out when the response itself comes. */
function probe(socket: Socket): void {
  const write = socket.write.bind(socket) as (data: string | Uint8Array, ...rest: unknown[]) => boolean
  let written = 0
  let timer: NodeJS.Timeout | undefined
  const writeNext = (): void => {
    if (!socket.writable || written === RESPONSE_START.length) return
    timer = setTimeout(writeNext, FIRST_PROBE_GAP_MS * 2 ** written).unref()
    write(RESPONSE_START[written++]!)
  }
  socket.write = (head: string | Uint8Array, ...rest: unknown[]) => {
    clearTimeout(timer)
    socket.write = write
    return write(head.slice(written), ...rest)
  }
  writeNext()
}
