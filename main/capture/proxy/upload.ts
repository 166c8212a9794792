import { Http2ServerRequest } from 'node:http2'
import type { Readable } from 'node:stream'
import type { ProxyRequest, ProxyResponse } from './reply'

/** The body of a client's request, in either version of HTTP. */
export class Upload {
  /** Absent if the request has none. */
  readonly body: Readable | undefined
  readonly #request: ProxyRequest
  readonly #response: ProxyResponse
  #isInvited = false

  constructor(request: ProxyRequest, response: ProxyResponse) {
    this.#request = request
    this.#response = response
    this.body = hasBody(request) ? request : undefined
  }

  /** An HTTP/2 upload that was reset ends too, and must not reach the upstream as if it were whole. */
  get isWhole(): boolean {
    return !(this.#request instanceof Http2ServerRequest && this.#request.stream.rstCode)
  }

  /** Sends 100 Continue, once, to a client that waits for it. */
  invite(): void {
    if (!this.#isInvited && /100-continue/i.test(this.#request.headers.expect ?? ''))
      this.#response.writeContinue()
    this.#isInvited = true
  }

  /** Reads the rest to no purpose, so that the connection can carry another request. */
  discard(): void {
    this.body?.unpipe().removeAllListeners('data').resume()
  }
}

function hasBody(request: ProxyRequest): boolean {
  if (request instanceof Http2ServerRequest) return !request.stream.endAfterHeaders
  const { 'transfer-encoding': coding, 'content-length': length = '0' } = request.headers
  return coding !== undefined || length !== '0'
}
