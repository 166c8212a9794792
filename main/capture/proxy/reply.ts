// Answering a client, in whichever version of HTTP it speaks.
import { STATUS_CODES, type IncomingMessage, type ServerResponse } from 'node:http'
import { Http2ServerResponse, type Http2ServerRequest } from 'node:http2'
import type { Duplex } from 'node:stream'
import { keepingFileName } from '../header-bytes'
import { rawHeader, toPairs, withoutHeader } from '../raw-exchange'
import type { UpstreamResponse } from './upstream-response'
import type { ProxyRejection } from './context'
import { endToEnd, messageHead, plainTextHeaders, toHttp2Headers } from './headers'

export type ProxyRequest = IncomingMessage | Http2ServerRequest
export type ProxyResponse = ServerResponse | Http2ServerResponse

export function sendHead(
  response: ProxyResponse,
  { status, statusText, isBare }: Pick<UpstreamResponse, 'status' | 'statusText' | 'isBare'>,
  headers: string[],
): void {
  response.sendDate = false
  if (!(response instanceof Http2ServerResponse))
    response.writeHead(status, statusText, keepingFileName(withPossibleTrailers(response, status, headers)))
  else if (isBare)
    response.stream.respond({ ':status': status, ...toHttp2Headers(headers) }, { endStream: true })
  else response.writeHead(status, toHttp2Headers(headers))
}

/** Node refuses a response that announces trailers and is not chunked. */
function withPossibleTrailers({ req }: ServerResponse, status: number, headers: string[]): string[] {
  if (rawHeader(headers, 'trailer') === undefined) return headers
  const hasBody = req.method !== 'HEAD' && status !== 204 && status !== 304
  const isChunked = hasBody && req.httpVersion !== '1.0' && rawHeader(headers, 'content-length') === undefined
  return isChunked ? headers : withoutHeader(headers, 'trailer')
}

/** Passes on a 1xx response, such as 103 Early Hints. 100 Continue has an event of its own. */
export function sendInterim(response: ProxyResponse, status: number, received: string[]): void {
  if (status === 100 || response.headersSent) return
  const headers = endToEnd(received)
  if (response instanceof Http2ServerResponse) {
    if (!response.stream.destroyed && !response.stream.closed)
      response.stream.additionalHeaders({ ':status': status, ...toHttp2Headers(headers) })
  } else if (response.req.httpVersion !== '1.0')
    response.socket?.write(messageHead(`HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ''}`, headers))
}

/** Node holds HTTP/1.1 headers back for the first bytes of the body, which a stream may not have yet. */
export function flushHeaders(
  response: ProxyResponse,
  headers: string[],
  isBodyUnderWay: () => boolean,
): void {
  if (response instanceof Http2ServerResponse || rawHeader(headers, 'content-length') !== undefined) return
  setImmediate(() => isBodyUnderWay() || response.flushHeaders())
}

export function sendEnd(response: ProxyResponse, trailers: string[]): void {
  if (trailers.length > 0) {
    if (response instanceof Http2ServerResponse) response.addTrailers(toHttp2Headers(trailers))
    else response.addTrailers(toPairs(trailers) as [string, string][])
  }
  response.end()
}

/** Once a response has begun, only a broken connection tells the client that it is not whole. */
export function sendRejection(
  response: ProxyResponse,
  { status, reason, headers: more }: ProxyRejection,
): void {
  if (!response.headersSent) {
    const { headers, body } = plainTextHeaders(reason, more)
    sendHead(response, { status, statusText: STATUS_CODES[status] }, headers)
    response.end(body)
  } else cutOff(response, reason)
}

export function cutOff(response: ProxyResponse, reason: string): void {
  if (response instanceof Http2ServerResponse) response.stream.destroy(new Error(reason))
  else response.socket?.destroySoon()
}

/** For a connection that the HTTP server has handed over. */
export function rejectOnSocket(socket: Duplex, { status, reason, headers: more }: ProxyRejection): void {
  const { headers, body } = plainTextHeaders(reason, more)
  const head = messageHead(`HTTP/1.1 ${status} ${STATUS_CODES[status]}`, [...headers, 'Connection', 'close'])
  socket.resume().end(Buffer.concat([head, body]))
}
