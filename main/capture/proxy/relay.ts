import { ClientRequest } from 'node:http'
import { Http2ServerRequest, type ClientHttp2Session } from 'node:http2'
import type { Writable } from 'node:stream'
import { beginExchange, keepChunk, rawHeader, toPairs, type RawExchange } from '../raw-exchange'
import { clientDisconnect, upstreamFailure, upstreamTimeout } from '../failure-reasons'
import type { Outgoing } from '../upstreams'
import { toUpstreamResponse, requestOverHttp2, type UpstreamResponse } from './upstream-response'
import type { ProxyContext, UpstreamRequest, UpstreamResolver } from './context'
import { endToEnd, flattenHeaders, fromHttp2Request } from './headers'
import { countHop } from './max-forwards'
import {
  flushHeaders,
  sendEnd,
  sendHead,
  sendInterim,
  sendRejection,
  type ProxyRequest,
  type ProxyResponse,
} from './reply'

const RETRYABLE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS'])

/** Passes one request on and its response back, chunk by chunk, and keeps a copy of the start of each. */
export function relay(
  context: ProxyContext,
  router: UpstreamResolver,
  request: ProxyRequest,
  response: ProxyResponse,
): void {
  const { url, rawHeaders } = request
  const headers = request instanceof Http2ServerRequest ? fromHttp2Request(rawHeaders) : endToEnd(rawHeaders)
  const route = countHop(request.method, router(url ?? '', headers))
  if ('reason' in route) sendRejection(response, route)
  else new Relay(context, route, request, response).start()
}

class Relay {
  readonly #context: ProxyContext
  readonly #route: UpstreamRequest
  readonly #request: ProxyRequest
  readonly #response: ProxyResponse
  readonly #outgoing: Outgoing
  readonly #exchange: RawExchange
  #upstream: Writable | undefined
  #timer: NodeJS.Timeout | undefined
  #isOver = false

  constructor(context: ProxyContext, route: UpstreamRequest, request: ProxyRequest, response: ProxyResponse) {
    const { origin, path, headers } = route
    this.#context = context
    this.#route = route
    this.#request = request
    this.#response = response
    this.#outgoing = { origin, path, headers, method: request.method!, hasBody: hasBody(request) }
    this.#exchange = beginExchange(request.method!, origin.url + path, headers, request.httpVersion)
  }

  get #upstreamName(): string {
    const { origin } = this.#route
    const upstreamProxy = this.#context.upstreams.upstreamProxyHost(origin)
    return upstreamProxy ? `${origin.host} by way of the proxy ${upstreamProxy}` : origin.host
  }

  start(): void {
    const { origin, isUnwatched } = this.#route
    const { timeoutMs, upstreams } = this.#context
    if (!isUnwatched) this.#context.begin(this.#exchange)
    this.#response.on('close', () => this.#onClientDone()).on('error', () => {})
    if (timeoutMs > 0)
      this.#timer = setTimeout(
        () => this.#fail(upstreamTimeout(this.#upstreamName, timeoutMs), 504),
        timeoutMs,
      )
    if (this.#request instanceof Http2ServerRequest && origin.isSecure)
      upstreams.http2Session(origin).then((session) => this.#send({ session }), this.#onUpstreamError)
    else this.#send({})
  }

  #send({ session, isRepeat }: { session?: ClientHttp2Session; isRepeat?: boolean }): void {
    if (this.#isOver) return
    try {
      this.#upstream = session ? this.#openHttp2(session) : this.#openHttp1(isRepeat)
    } catch (thrown) {
      return this.#onUpstreamError(thrown)
    }
    if (!this.#outgoing.hasBody) return void this.#upstream.end()
    const { requestBody } = this.#exchange
    this.#upstream.on('continue', () => this.#response.writeContinue())
    this.#request.pipe(this.#upstream, { end: false })
    this.#request.on('end', () => {
      // An HTTP/2 upload that was reset ends too, and must not reach the upstream as if it were whole.
      if (this.#isOver || (this.#request instanceof Http2ServerRequest && this.#request.stream.rstCode))
        return
      requestBody.hasEnded = true
      if (this.#upstream instanceof ClientRequest)
        this.#upstream.addTrailers(toPairs(this.#request.rawTrailers) as [string, string][])
      this.#upstream!.end()
    })
    this.#request.on('data', (chunk: Buffer) => {
      keepChunk(requestBody, chunk, this.#context.maxBodyBytes)
      this.#timer?.refresh()
    })
  }

  #openHttp1(isRepeat: boolean = false): Writable {
    const { method, hasBody: isBodySent } = this.#outgoing
    const upstream = this.#context.upstreams.request(this.#outgoing, isRepeat)
    upstream.on('response', (message) => this.#onResponse(toUpstreamResponse(message)))
    upstream.on('information', (info) => sendInterim(this.#response, info.statusCode, info.rawHeaders))
    return upstream.on('error', (error: NodeJS.ErrnoException) => {
      // An upstream may close an idle connection just as it is used again.
      const wasStale = upstream.reusedSocket && error.code === 'ECONNRESET' && this.#exchange.status === 0
      if (wasStale && !isBodySent && RETRYABLE_METHODS.has(method)) this.#send({ isRepeat: true })
      else this.#onUpstreamError(error)
    })
  }

  #openHttp2(session: ClientHttp2Session): Writable {
    return requestOverHttp2(
      session,
      this.#outgoing,
      (answer) => this.#onResponse(answer),
      () => this.#request.rawTrailers,
    )
      .on('headers', (info) => sendInterim(this.#response, info[':status'], flattenHeaders(info)))
      .on('error', this.#onUpstreamError)
      .on('close', () => this.#onUpstreamError({ code: 'ECONNRESET' }))
  }

  #onResponse(answer: UpstreamResponse): void {
    const exchange = this.#exchange
    const { responseBody } = exchange
    // The response came from the upstream proxy, not from the API, so it must not be used for inference.
    if (answer.status === 407 && this.#context.upstreams.upstreamProxyHost(this.#route.origin))
      return this.#fail(`A user name and password are needed to reach ${this.#upstreamName}.`)
    this.#stopTimer()
    const headers = endToEnd(answer.headers)
    try {
      sendHead(this.#response, answer, this.#route.rewriteResponse?.(headers) ?? headers)
    } catch (thrown) {
      return this.#fail(
        `The response of ${this.#route.origin.host} cannot be passed on: ${Object(thrown).message}`,
      )
    }
    exchange.status = answer.status
    exchange.statusText = answer.statusText
    exchange.responseHeaders = answer.headers
    // The client's listener comes first, so that it is served before anything is copied.
    answer.body.pipe(this.#response, { end: false })
    answer.body.on('data', (chunk: Buffer) => keepChunk(responseBody, chunk, this.#context.maxBodyBytes))
    answer.body.on('error', this.#onUpstreamError).on('end', () => {
      if (answer.wasReset?.()) this.#onUpstreamError({ code: 'ECONNRESET' })
      if (this.#isOver) return
      responseBody.hasEnded = true
      sendEnd(this.#response, answer.trailers())
    })
    flushHeaders(
      this.#response,
      headers,
      () => this.#isOver || responseBody.hasEnded || responseBody.size > 0,
    )
  }

  readonly #onUpstreamError = (thrown: unknown): void => {
    const { status, responseBody } = this.#exchange
    if (!responseBody.hasEnded) this.#fail(upstreamFailure(thrown, this.#upstreamName, status > 0))
  }

  #onClientDone(): void {
    if (this.#isOver) return
    const { responseBody, responseHeaders, status, method } = this.#exchange
    if (!responseBody.hasEnded && status > 0) {
      // A client that has all it wanted may leave before the end is seen here. Event streams end no other way.
      responseBody.hasEnded =
        method === 'HEAD' ||
        status === 204 ||
        status === 304 ||
        rawHeader(responseHeaders, 'content-length') === String(responseBody.size) ||
        /^text\/event-stream/i.test(rawHeader(responseHeaders, 'content-type') ?? '')
    }
    this.#finish(responseBody.hasEnded ? undefined : clientDisconnect(this.#exchange))
  }

  #fail(reason: string, status: number = 502): void {
    if (this.#isOver) return
    this.#finish(reason)
    sendRejection(this.#response, { status, reason })
  }

  #finish(error: string | undefined): void {
    this.#isOver = true
    this.#stopTimer()
    this.#context.end(this.#exchange, error)
    // Does nothing to a connection that has gone back to the pool.
    this.#upstream?.destroy()
    if (this.#outgoing.hasBody) this.#request.unpipe().removeAllListeners('data').resume()
  }

  #stopTimer(): void {
    clearTimeout(this.#timer)
    this.#timer = undefined
  }
}

function hasBody(request: ProxyRequest): boolean {
  if (request instanceof Http2ServerRequest) return !request.stream.endAfterHeaders
  const { 'transfer-encoding': coding, 'content-length': length = '0' } = request.headers
  return coding !== undefined || length !== '0'
}
