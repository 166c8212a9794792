import type { ClientRequest, IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import { WharfError } from '../../shared/errors'
import { headerValue, HTTP_TOKEN, type Exchange, type Pair } from '../../shared/exchange'
import { decodeExchange } from './decode'
import { endToEnd } from './proxy/headers'
import { ageOf, beginExchange, DEFAULT_MAX_BODY_BYTES, keepChunk, type RawExchange } from './raw-exchange'
import { upstreamFailure, upstreamTimeout } from './failure-reasons'
import { originOf } from './origin'
import { exchangeMessages, handshakeHeaders, type Message } from './send-messages'
import { Upstreams, type Outgoing, type TrustOptions } from './upstreams'

export interface RequestToSend {
  method: string
  url: string
  headers: readonly Pair[]
  body?: Message
  /** For a WebSocket. */
  messages?: readonly Message[]
}

interface SendOptions extends TrustOptions {
  /** Before the response begins it cancels the request. After that it ends the exchange, with what has come. */
  signal?: AbortSignal
  /** A response that has begun has no limit of time. */
  isEndless?: boolean
  /** The exchange goes on changing until it ends. */
  onResponse?(exchange: RawExchange): void
}

const TIMEOUT_MS = 60_000
/** Headers that are computed from the URL and the body, so given values are ignored. */
const DERIVED_HEADER =
  /^(?:host|content-length|content-encoding|expect|sec-websocket-(?:key|version|extensions))$/i

/**
 * Sends one request, follows no redirect, and gives the exchange with its secrets. A failure of the
 * network is the exchange's `error`. A response that goes on and on is cut at the limit of time or size.
 */
export async function sendRequest(
  request: RequestToSend,
  { signal, isEndless, onResponse, ...trust }: SendOptions = {},
): Promise<Exchange> {
  const bytes = Buffer.from(request.body?.text ?? '', request.body?.encoding ?? 'utf8')
  const outgoing = toOutgoing(request, bytes.length)
  const { origin, method, path, headers } = outgoing
  const exchange = beginExchange(method, origin.url + path, headers)
  keepChunk(exchange.requestBody, bytes, DEFAULT_MAX_BODY_BYTES)
  exchange.requestBody.hasEnded = true

  signal?.throwIfAborted()
  const upstreams = new Upstreams(trust)
  const upstream = upstreams.request(outgoing).on('error', () => {})
  const stopping = new AbortController()
  const stop = (): void => stopping.abort()
  const cut = (): unknown => upstream.destroy(new Error('Stopped'))
  stopping.signal.addEventListener('abort', cut)
  const timer = setTimeout(() => {
    exchange.error = exchange.status
      ? 'The response had not ended after a minute.'
      : upstreamTimeout(origin.host, TIMEOUT_MS)
    stop()
  }, TIMEOUT_MS)
  signal?.addEventListener('abort', stop)
  try {
    const { message, socket } = await answerTo(upstream.end(bytes))
    exchange.status = message.statusCode!
    exchange.statusText = message.statusMessage
    exchange.responseHeaders = message.rawHeaders
    if (isEndless) clearTimeout(timer)
    onResponse?.(exchange)
    if (socket) {
      stopping.signal.removeEventListener('abort', cut)
      await exchangeMessages(socket, exchange, request.messages ?? [], stopping.signal)
    } else await readResponse(message, exchange)
  } catch (thrown) {
    if (exchange.status === 0) signal?.throwIfAborted()
    if (!signal?.aborted) exchange.error ??= upstreamFailure(thrown, origin.host, exchange.status > 0)
  } finally {
    clearTimeout(timer)
    signal?.removeEventListener('abort', stop)
    upstreams.close()
  }
  exchange.durationMs = ageOf(exchange)
  return { ...(await decodeExchange(exchange)), source: 'manual' }
}

/** With `socket`, the server has switched protocols. */
function answerTo(request: ClientRequest): Promise<{ message: IncomingMessage; socket?: Duplex }> {
  return new Promise((resolve, reject) => {
    request.on('error', reject).on('response', (message) => resolve({ message }))
    request.on('upgrade', (message, socket, head) => {
      socket.unshift(head)
      resolve({ message, socket })
    })
  })
}

async function readResponse(message: IncomingMessage, exchange: RawExchange): Promise<void> {
  for await (const chunk of message) {
    keepChunk(exchange.responseBody, chunk, DEFAULT_MAX_BODY_BYTES)
    if (exchange.responseBody.size > DEFAULT_MAX_BODY_BYTES) return
  }
  exchange.responseBody.hasEnded = true
}

function toOutgoing({ method, url, headers }: RequestToSend, bodyBytes: number): Outgoing {
  if (!HTTP_TOKEN.test(method) || /^connect$/i.test(method))
    throw new WharfError('bad-input', `"${method}" is not a method that can be sent.`)
  const bad = headers.find(([name, value]) => !HTTP_TOKEN.test(name) || /[^\t -~\x80-\xff]/.test(value))
  if (bad)
    throw new WharfError('bad-input', `The header "${bad[0]}" holds a character that HTTP does not allow.`)
  const address = parseUrl(url.replace(/^ws(?=s?:)/i, 'http'))
  const upgrade = /^wss?:/i.test(url) ? 'websocket' : headerValue(headers, 'upgrade')?.toLowerCase()
  // Without its upgrade it would be another request, whose answer says nothing true. Only h2c is a mere offer.
  if (upgrade && upgrade !== 'websocket' && upgrade !== 'h2c')
    throw new WharfError(
      'unsupported',
      `A request that switches to "${upgrade}" cannot be sent, only a WebSocket.`,
    )
  const handshake = upgrade === 'websocket' ? handshakeHeaders() : []
  const own = endToEnd(headers.filter(([name]) => !DERIVED_HEADER.test(name)).flat())
  const length = bodyBytes > 0 ? ['Content-Length', String(bodyBytes)] : []
  return {
    origin: originOf(address),
    method: method.toUpperCase(),
    path: address.pathname + address.search,
    headers: ['Host', address.host, ...own, ...handshake, ...length],
    hasBody: bodyBytes > 0,
  }
}

function parseUrl(text: string): URL {
  let url: URL | undefined
  try {
    url = new URL(text)
  } catch {
    // Reported below, with the same message as a wrong scheme.
  }
  if (!url || !/^https?:$/.test(url.protocol))
    throw new WharfError(
      'bad-input',
      `"${text}" is not a whole address, starting with http://, https://, ws:// or wss://.`,
    )
  if (url.username || url.password)
    throw new WharfError('bad-input', 'Put credentials in an Authorization header, not in the address.')
  return url
}
