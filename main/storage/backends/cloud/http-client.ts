import * as http from 'node:http'
import * as https from 'node:https'
import { setTimeout as sleep } from 'node:timers/promises'
import { OutboundAgent } from '../../../base/outbound-proxy'
import { StallError } from '../../errors'
import { HttpResponse } from './http-response'
import { networkError, RateLimitError, type ServiceError } from './service-errors'

/** With these, a request waits about a minute in all, which is the period of Google's quotas. */
const MAX_BACK_OFFS = 6
const FIRST_BACK_OFF_MS = 1000
const LONGEST_BACK_OFF_MS = 64_000

export interface HttpRequest {
  method: string
  url: string
  headers?: Record<string, string | undefined>
  body?: Uint8Array
  signal?: AbortSignal
  /** For a chunk of an upload, where 308 asks for the next one and is no redirect. */
  mayBeUnfinished?: boolean
}

/** The service-specific parts of a request: signing it, and turning an error response into an error. */
export interface ServiceAdapter {
  /** Gives the headers to send. Called anew for each attempt. */
  authorise(request: HttpRequest): HttpRequest['headers'] | Promise<HttpRequest['headers']>
  responseError(response: HttpResponse, text: string): ServiceError
}

/** HTTP requests to one service, with keep-alive, an idle timeout, and back-off on rate limits. */
export class HttpClient {
  readonly #adapter: ServiceAdapter
  readonly #timeoutSeconds: number
  readonly #agents = {
    http: new http.Agent({ keepAlive: true }),
    https: new OutboundAgent({ keepAlive: true }),
  }
  /** A rate limit is on all requests, so all of them wait. */
  #pausedUntil = 0

  constructor(adapter: ServiceAdapter, timeoutSeconds: number) {
    this.#adapter = adapter
    this.#timeoutSeconds = timeoutSeconds
  }

  /** Throws a `ServiceError` unless the status is a success, or the 308 of an unfinished upload. */
  async send(request: HttpRequest): Promise<HttpResponse> {
    for (let backOffs = 0; ; backOffs++) {
      const pause = this.#pausedUntil - Date.now()
      if (pause > 0) await sleep(pause, undefined, { signal: request.signal })
      const response = await this.#exchange({ ...request, headers: await this.#adapter.authorise(request) })
      if (response.status < 300 || (response.status === 308 && request.mayBeUnfinished)) return response
      const error = this.#adapter.responseError(response, await response.text())
      if (!(error instanceof RateLimitError) || backOffs === MAX_BACK_OFFS) throw error
      this.#pausedUntil = Math.max(this.#pausedUntil, Date.now() + backOffMs(response, backOffs))
    }
  }

  /** For a request whose answer is all in its status and headers. */
  async headersOf(request: HttpRequest): Promise<http.IncomingHttpHeaders> {
    const response = await this.send(request)
    await response.bytes()
    return response.headers
  }

  close(): void {
    this.#agents.http.destroy()
    this.#agents.https.destroy()
  }

  #exchange({ method, url, headers = {}, body, signal }: HttpRequest): Promise<HttpResponse> {
    const { protocol, host } = new URL(url)
    const [transport, agent] = protocol === 'https:' ? [https, this.#agents.https] : [http, this.#agents.http]
    const given = Object.fromEntries(Object.entries(headers).filter(([, value]) => value !== undefined))
    const stall = (): Error => new StallError(host, this.#timeoutSeconds)
    const timeout = this.#timeoutSeconds * 1000
    return new Promise((resolve, reject) => {
      const request = transport.request(url, { method, headers: given, agent, signal, timeout })
      request.on('timeout', () => request.destroy(stall()))
      request.on('error', (thrown) => reject(networkError(thrown, host)))
      request.on('response', (message) => {
        // From here on a slow reader can cause inactivity, so the timeout runs only while the reader waits for
        // data.
        request.setTimeout(0)
        resolve(new HttpResponse(message, { host, timeout, stall }))
      })
      request.end(body)
    })
  }
}

function backOffMs({ headers }: HttpResponse, backOffs: number): number {
  const asked = Number(headers['retry-after']) * 1000
  const doubling = FIRST_BACK_OFF_MS * 2 ** backOffs * (0.75 + Math.random() / 2)
  return Math.min(asked >= 0 ? asked : doubling, LONGEST_BACK_OFF_MS)
}
