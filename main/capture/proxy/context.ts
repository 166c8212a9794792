import { PROBE_HEADER } from '../../../shared/probe'
import { withoutOwnProxy } from '../upstream-proxy'
import {
  ageOf,
  DEFAULT_MAX_BODY_BYTES,
  rawHeader,
  type RawExchange,
  type ExchangeListener,
} from '../raw-exchange'
import { CAPTURE_STOPPED } from '../failure-reasons'
import type { Origin } from '../origin'
import { Upstreams, type TrustOptions } from '../upstreams'
import type { StepSource } from './steps'

const DEFAULT_TIMEOUT_MS = 300_000

export interface ProxyOptions extends TrustOptions {
  /** A free one unless set. */
  port?: number
  /** The address to listen on. 127.0.0.1 unless set. */
  address?: string
  /** Asked of every request: 8 to 200 ASCII characters, without spaces. Give one when listening beyond loopback. */
  password?: string
  /** How much of each body is recorded. 4 MB unless set. */
  maxBodyBytes?: number
  /** How long an upstream may take to begin its answer. Five minutes unless set; 0 waits for ever. */
  timeoutMs?: number
}

/** Hears of a proxy's exchanges, and may step in between their clients and upstreams. */
export interface ProxyListener extends ExchangeListener {
  steps?: StepSource
}

/** The request to send upstream, and how to rewrite the response's headers. */
export interface UpstreamRequest {
  origin: Origin
  path: string
  headers: string[]
  rewriteResponse?(headers: string[]): string[]
  /** Passed on, but not recorded. */
  isUnwatched?: boolean
}

/** An error response that the proxy sends itself, without contacting an upstream. */
export interface ProxyRejection {
  status: number
  reason: string
  headers?: string[]
}

/** `headers` are the request's own, end to end. */
export type UpstreamResolver = (url: string, headers: string[]) => UpstreamRequest | ProxyRejection

/** What the parts of one running proxy share. */
export class ProxyContext {
  readonly upstreams: Upstreams
  readonly maxBodyBytes: number
  readonly timeoutMs: number
  readonly steps: StepSource | undefined
  /** Known once the proxy listens. */
  port: number | undefined
  readonly #watcher: ExchangeListener
  readonly #open = new Set<RawExchange>()

  constructor(options: ProxyOptions, watcher: ProxyListener) {
    this.upstreams = new Upstreams(options, withoutOwnProxy(process.env, options.port))
    this.maxBodyBytes = options.maxBodyBytes ?? DEFAULT_MAX_BODY_BYTES
    this.timeoutMs = options.timeoutMs ?? DEFAULT_TIMEOUT_MS
    this.steps = watcher.steps
    this.#watcher = watcher
  }

  get isBusy(): boolean {
    return this.#open.size > 0
  }

  /** What a probe sends is passed on, but is no client's traffic. */
  begin(exchange: RawExchange): void {
    if (rawHeader(exchange.requestHeaders, PROBE_HEADER.toLowerCase()) !== undefined) return
    this.#open.add(exchange)
    this.#watcher.onBegin?.(exchange)
  }

  /** Only the first call for an exchange that has begun counts. */
  end(exchange: RawExchange, error?: string): void {
    if (!this.#open.delete(exchange)) return
    exchange.durationMs = ageOf(exchange)
    exchange.error ??= error
    this.#watcher.onEnd(exchange)
  }

  close(): void {
    for (const exchange of this.#open) this.end(exchange, CAPTURE_STOPPED)
    this.upstreams.close()
  }
}
