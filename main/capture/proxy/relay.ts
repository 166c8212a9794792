import { ClientRequest } from 'node:http'
import { Http2ServerRequest, type ClientHttp2Session } from 'node:http2'
import type { Readable, Writable } from 'node:stream'
import { beginExchange, keepChunk, rawHeader, toPairs, type RawExchange } from '../raw-exchange'
import { clientDisconnect, upstreamFailure, upstreamTimeout } from '../failure-reasons'
import type { Outgoing } from '../upstreams'
import { StepRunner } from './step-runner'
import { toStepFailure, type StepRequest, type StepResponse, type Steps } from './steps'
import { Upload } from './upload'
import { toUpstreamResponse, requestOverHttp2 } from './upstream-response'
import type { ProxyContext, UpstreamRequest, UpstreamResolver } from './context'
import { endToEnd, flattenHeaders, fromHttp2Request } from './headers'
import { countHop } from './max-forwards'
import {
  cutOff,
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
  readonly #exchange: RawExchange
  readonly #upload: Upload
  #outgoing: Outgoing
  #requestBody: Readable | undefined
  #steps: Steps | undefined
  #runner: StepRunner | undefined
  #upstream: Writable | undefined
  #timer: NodeJS.Timeout | undefined
  /** `done` once nothing more is needed of it. A step may hold its response back, so the exchange does not tell. */
  #upstreamState: 'asked' | 'answering' | 'done' = 'asked'
  #isOver = false

  constructor(context: ProxyContext, route: UpstreamRequest, request: ProxyRequest, response: ProxyResponse) {
    const { origin, path, headers } = route
    this.#context = context
    this.#route = route
    this.#request = request
    this.#response = response
    this.#upload = new Upload(request, response)
    this.#requestBody = this.#upload.body
    this.#outgoing = { origin, path, headers, method: request.method!, hasBody: Boolean(this.#upload.body) }
    this.#exchange = beginExchange(request.method!, origin.url + path, headers, request.httpVersion)
  }

  get #upstreamName(): string {
    const { origin } = this.#outgoing
    const upstreamProxy = this.#context.upstreams.upstreamProxyHost(origin)
    return upstreamProxy ? `${origin.host} by way of the proxy ${upstreamProxy}` : origin.host
  }

  start(): void {
    if (!this.#route.isUnwatched) {
      this.#context.begin(this.#exchange)
      this.#steps = this.#context.steps?.(this.#exchange)
    }
    this.#response.on('close', () => this.#onClientDone()).on('error', () => {})
    if (!this.#steps?.wantsRequest) return this.#connect()
    this.#stepRunner()
      .request(this.#outgoing, this.#requestBody, () => this.#upload.isWhole)
      .then((result) => this.#afterRequestStep(result))
      .catch(this.#onStepFailure)
  }

  #stepRunner(): StepRunner {
    return (this.#runner ??= new StepRunner(this.#steps!, {
      maxBodyBytes: this.#context.maxBodyBytes,
      ownPort: this.#context.port,
      inviteBody: () => this.#upload.invite(),
    }))
  }

  #afterRequestStep(result: StepRequest | StepResponse): void {
    if (this.#isOver) return
    if ('status' in result) return this.#onResponse(result)
    const { body, ...head } = result
    this.#outgoing = { ...head, hasBody: body !== undefined }
    this.#requestBody = body
    this.#connect()
  }

  #connect(): void {
    const { origin } = this.#outgoing
    const { timeoutMs, upstreams } = this.#context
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
    const body = this.#requestBody
    if (!body) return void this.#upstream.end()
    const { requestBody } = this.#exchange
    this.#upstream.on('continue', () => this.#upload.invite())
    body.pipe(this.#upstream, { end: false })
    body.on('end', () => {
      if (this.#isOver || !this.#upload.isWhole) return
      requestBody.hasEnded = true
      if (this.#upstream instanceof ClientRequest)
        this.#upstream.addTrailers(toPairs(this.#request.rawTrailers) as [string, string][])
      this.#upstream!.end()
    })
    body.on('data', (chunk: Buffer) => {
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
      const wasStale = upstream.reusedSocket && error.code === 'ECONNRESET' && this.#upstreamState === 'asked'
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

  #onResponse(answer: StepResponse): void {
    // The response came from the upstream proxy, not from the API, so it must not be used for inference.
    if (
      answer.status === 407 &&
      !answer.isMadeUp &&
      this.#context.upstreams.upstreamProxyHost(this.#outgoing.origin)
    )
      return this.#fail(`A user name and password are needed to reach ${this.#upstreamName}.`)
    this.#stopTimer()
    this.#upstreamState = 'answering'
    answer.body.on('error', this.#onUpstreamError).on('end', () => {
      if (answer.wasReset?.()) this.#onUpstreamError({ code: 'ECONNRESET' })
      this.#upstreamState = 'done'
    })
    if (!this.#steps?.wantsResponse(answer)) return this.#answer(answer)
    this.#stepRunner()
      .response(answer)
      .then((result) => {
        if (result.isMadeUp) this.#upstreamState = 'done'
        if (!this.#isOver) this.#answer(result)
      })
      .catch(this.#onStepFailure)
  }

  #answer(answer: StepResponse): void {
    const exchange = this.#exchange
    const { responseBody } = exchange
    const headers = endToEnd(answer.headers)
    try {
      sendHead(this.#response, answer, this.#route.rewriteResponse?.(headers) ?? headers)
    } catch (thrown) {
      return this.#fail(
        `The response of ${this.#outgoing.origin.host} cannot be passed on: ${Object(thrown).message}`,
      )
    }
    exchange.status = answer.status
    exchange.statusText = answer.statusText
    exchange.responseHeaders = answer.headers
    // The client's listener comes first, so that it is served before anything is copied.
    answer.body.pipe(this.#response, { end: false })
    answer.body.on('data', (chunk: Buffer) => keepChunk(responseBody, chunk, this.#context.maxBodyBytes))
    answer.body.on('error', this.#onStepFailure).on('end', () => {
      if (answer.cutBecause) this.#fail(answer.cutBecause)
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
    const state = this.#upstreamState
    if (state !== 'done') this.#fail(upstreamFailure(thrown, this.#upstreamName, state === 'answering'))
  }

  readonly #onStepFailure = (thrown: unknown): void => {
    if (this.#isOver) return
    const { message, status } = toStepFailure(thrown)
    if (status) return this.#fail(message, status)
    this.#finish(message)
    cutOff(this.#response, message)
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
    this.#runner?.close(error)
    this.#upload.discard()
  }

  #stopTimer(): void {
    clearTimeout(this.#timer)
    this.#timer = undefined
  }
}
