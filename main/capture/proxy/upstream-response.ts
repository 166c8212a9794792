// An upstream's response, the same in either version of HTTP.
import type { IncomingMessage } from 'node:http'
import http2, { type ClientHttp2Session } from 'node:http2'
import type { Readable, Writable } from 'node:stream'
import type { Outgoing } from '../upstreams'
import { endToEnd, flattenHeaders, toHttp2Headers } from './headers'

export interface UpstreamResponse {
  status: number
  statusText?: string
  headers: string[]
  body: Readable
  /** HTTP/2 only: the headers were all there is, as in a gRPC error. */
  isBare?: boolean
  /** HTTP/2 only: a reset stream ends like a complete one, so this tells them apart. */
  wasReset?(): boolean
  /** Known once the body has ended. */
  trailers(): string[]
}

export function toUpstreamResponse(message: IncomingMessage): UpstreamResponse {
  return {
    status: message.statusCode!,
    statusText: message.statusMessage,
    headers: message.rawHeaders,
    body: message,
    trailers: () => message.rawTrailers,
  }
}

export function requestOverHttp2(
  session: ClientHttp2Session,
  { method, path, headers, hasBody }: Outgoing,
  onAnswer: (answer: UpstreamResponse) => void,
  requestTrailers: () => string[],
): Writable {
  const { host, ...rest } = toHttp2Headers(headers)
  const stream = session.request(
    { ':method': method, ':path': path, ':authority': host, ...rest },
    { endStream: !hasBody, waitForTrailers: hasBody },
  )
  stream.on('wantTrailers', () => stream.sendTrailers(toHttp2Headers(endToEnd(requestTrailers()))))
  let trailers: string[] = []
  stream.on('trailers', (received) => (trailers = flattenHeaders(received)))
  stream.on('response', (received, flags, raw?: string[]) =>
    onAnswer({
      status: received[':status']!,
      // The raw list keeps repeated headers apart. It begins with `:status`.
      headers: raw?.slice(2) ?? flattenHeaders(received),
      body: stream,
      isBare: (flags & http2.constants.NGHTTP2_FLAG_END_STREAM) !== 0,
      wasReset: () => Boolean(stream.rstCode),
      trailers: () => trailers,
    }),
  )
  return stream
}
