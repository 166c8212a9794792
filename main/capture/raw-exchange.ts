import type { Pair, WebSocketFrame } from '../../shared/exchange'

/** Bytes kept of each body. The client and the upstream always get all of it. */
export const DEFAULT_MAX_BODY_BYTES = 4_000_000

/** The start of a body as it went over the wire, still compressed if it was. */
export interface RawBody {
  chunks: Uint8Array[]
  /** Bytes that passed, whether kept or not. */
  size: number
  hasEnded: boolean
}

/** An exchange as a proxy sees it. Making one costs little: decoding is left for later, and for another thread. */
export interface RawExchange {
  /** Milliseconds since the epoch. */
  startedAt: number
  /** The same moment by `performance.now()`, which is finer and never jumps. */
  startedTick: number
  /** Set when the exchange is over. */
  durationMs?: number
  httpVersion: string
  method: string
  url: string
  /** Alternating names and values, as in Node's `rawHeaders`. */
  requestHeaders: string[]
  requestBody: RawBody
  /** 0 until a response arrives. */
  status: number
  statusText?: string
  responseHeaders: string[]
  responseBody: RawBody
  error?: string
  frames?: WebSocketFrame[]
  intervention?: RawIntervention
}

/** As `Intervention`, with the originals as they went over the wire. */
export interface RawIntervention {
  rules: string[]
  isMadeUp?: boolean
  request?: { method: string; url: string; headers: string[]; body: RawBody }
  response?: { status: number; statusText?: string; headers: string[]; body: RawBody }
}

/** Is notified of a proxy's exchanges. It must not throw or block. */
export interface ExchangeListener {
  /** The exchange goes on changing until it ends. */
  onBegin?(exchange: RawExchange): void
  onEnd(exchange: RawExchange): void
}

export function beginExchange(
  method: string,
  url: string,
  requestHeaders: string[],
  httpVersion: string = '1.1',
): RawExchange {
  return {
    startedAt: Date.now(),
    startedTick: performance.now(),
    httpVersion,
    method,
    url,
    requestHeaders,
    requestBody: emptyBody(),
    status: 0,
    responseHeaders: [],
    responseBody: emptyBody(),
  }
}

export function emptyBody(): RawBody {
  return { chunks: [], size: 0, hasEnded: false }
}

/** A copy with each body replaced, always in the same order. */
export function mapBodies(exchange: RawExchange, change: (body: RawBody) => RawBody): RawExchange {
  const { requestBody, responseBody, intervention } = exchange
  const changed = { ...exchange, requestBody: change(requestBody), responseBody: change(responseBody) }
  if (!intervention) return changed
  const { request, response } = intervention
  changed.intervention = {
    ...intervention,
    request: request && { ...request, body: change(request.body) },
    response: response && { ...response, body: change(response.body) },
  }
  return changed
}

export function ageOf({ startedTick }: RawExchange): number {
  return Math.round((performance.now() - startedTick) * 100) / 100
}

export function keepChunk(body: RawBody, chunk: Uint8Array, maxBytes: number): void {
  const room = maxBytes - body.size
  if (room > 0) body.chunks.push(chunk.length > room ? chunk.subarray(0, room) : chunk)
  body.size += chunk.length
}

/** The first value of a header. `name` is in lower case. */
export function rawHeader(headers: readonly string[], name: string): string | undefined {
  for (let at = 0; at < headers.length; at += 2) {
    if (headers[at]!.length === name.length && headers[at]!.toLowerCase() === name) return headers[at + 1]
  }
  return undefined
}

export function toPairs(headers: readonly string[]): Pair[] {
  const pairs: Pair[] = []
  for (let at = 0; at < headers.length; at += 2) pairs.push([headers[at]!, headers[at + 1]!])
  return pairs
}

/** `name` is in lower case. */
export function withoutHeader(headers: readonly string[], name: string): string[] {
  return headers.filter((_text, at) => headers[at - (at % 2)]!.toLowerCase() !== name)
}

/** Gives a header one value, in the place and spelling it had, or else at the end. */
export function withHeader(headers: readonly string[], name: string, value: string): string[] {
  const lowerName = name.toLowerCase()
  const at = headers.findIndex((text, index) => index % 2 === 0 && text.toLowerCase() === lowerName)
  if (at < 0) return [...headers, name, value]
  return [...headers.slice(0, at + 1), value, ...withoutHeader(headers.slice(at + 2), lowerName)]
}
