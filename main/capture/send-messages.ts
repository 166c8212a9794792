// The client's side of a WebSocket that is opened from the window. The request goes out like any other, so
// that it takes the same proxy and trusts the same certificates.
import { createHash, randomBytes } from 'node:crypto'
import { PassThrough, type Duplex } from 'node:stream'
import * as ws from 'ws'
import type { Body } from '../../shared/exchange'
import { FrameLog, type WebSocketParts } from './proxy/frames'
import { DEFAULT_MAX_BODY_BYTES, rawHeader, type RawExchange } from './raw-exchange'

export type Message = Pick<Body, 'text' | 'encoding'>

/** What `ws` exports and its type declarations leave out. */
const parts = ws as unknown as WebSocketParts & {
  Sender: new (socket: Duplex) => {
    send(data: Buffer, options: object): void
    pong(data: Buffer, mask: true): void
    close(code: number, reason: string, mask: true): void
  }
}

/** From RFC 6455. */
const KEY_SUFFIX = '258EAFA5-E914-47DA-95CA-C5AB0DC85B11'
const NORMAL_CLOSURE = 1000
const GOODBYE_MS = 500

/** The headers that ask for a WebSocket, without compression. */
export function handshakeHeaders(): string[] {
  return Object.entries({
    Connection: 'Upgrade',
    Upgrade: 'websocket',
    'Sec-WebSocket-Version': '13',
    'Sec-WebSocket-Key': randomBytes(16).toString('base64'),
  }).flat()
}

/** Sends `messages`, and records both directions until either side closes. `stop` closes from this side. */
export async function exchangeMessages(
  socket: Duplex,
  exchange: RawExchange,
  messages: readonly Message[],
  stop: AbortSignal,
): Promise<void> {
  const key = rawHeader(exchange.requestHeaders, 'sec-websocket-key')
  const proof = createHash('sha1').update(`${key}${KEY_SUFFIX}`).digest('base64')
  if (rawHeader(exchange.responseHeaders, 'sec-websocket-accept') !== proof) {
    exchange.error = 'The server switched protocols, but not to a WebSocket.'
    return void socket.destroy()
  }
  const log = new FrameLog(parts, exchange, DEFAULT_MAX_BODY_BYTES)
  const outgoing = new PassThrough().on('data', (chunk: Buffer) => {
    log.read('sent', chunk)
    if (socket.writable) socket.write(chunk)
  })
  const sender = new parts.Sender(outgoing)
  let goodbye: NodeJS.Timeout | undefined
  const close = (): void => {
    if (goodbye) return
    sender.close(NORMAL_CLOSURE, '', true)
    goodbye = setTimeout(() => socket.destroy(), GOODBYE_MS)
  }
  const control = new parts.Receiver({ maxPayload: DEFAULT_MAX_BODY_BYTES })
    .on('ping', (data: Buffer) => sender.pong(data, true))
    .on('conclude', close)
    .on('error', close)
  socket.on('data', (chunk: Buffer) => {
    log.read('received', chunk)
    if (control.writable) control.write(chunk)
    // The log has reached its limit.
    if (exchange.error) close()
  })
  socket.on('end', () => socket.end())
  socket.on('error', () => (exchange.error ??= 'The server cut the connection.'))
  stop.addEventListener('abort', close)
  for (const { text = '', encoding } of messages)
    sender.send(Buffer.from(text, encoding ?? 'utf8'), { binary: Boolean(encoding), mask: true, fin: true })
  await new Promise((resolve) => socket.on('close', resolve))
  clearTimeout(goodbye)
  stop.removeEventListener('abort', close)
  await log.finish()
}
