// The one way out of a probe. Whatever a request holds, it goes to the target, at the allowed pace.
import { setTimeout as sleep } from 'node:timers/promises'
import { WharfError } from '../../../shared/errors'
import { headerValue, urlOf, type Exchange, type ExchangeRequest, type Pair } from '../../../shared/exchange'
import { formatDuration, plural } from '../../../shared/format'
import { PROBE_HEADER } from '../../../shared/probe'
import { headersToResend } from '../../../shared/request-snippets'
import type { Target } from '../../capture/proxy/reverse'
import { sendRequest } from '../../capture/send'
import type { TrustOptions } from '../../capture/upstreams'
import type { Operation } from '../../inference/model'
import { isRead, type Sample } from './recording'
import { isAtOrBelow } from './route'

export interface Step {
  operation: Operation
  /** Such as `unchanged` or `without ?limit`. */
  purpose: string
  /** The recorded exchange that it was made from. */
  sample?: Sample
  /** Its path has values that are known only as the probe goes. */
  isFresh?: boolean
  /** It goes out even after a cancel, or past the budget. */
  isCleanUp?: boolean
}

export interface Sender {
  /** Nothing is sent, and the answers are the recorded ones. */
  readonly isRehearsal: boolean
  send(request: ExchangeRequest, step: Step): Promise<Exchange>
}

export interface SenderOptions extends TrustOptions {
  target: Target
  allowWrites: boolean
  /** Requests a second. */
  rate: number
  budget: number
  signal?: AbortSignal
  onAnswer(exchange: Exchange, step: Step): void
}

const MOST_RETRIES = 3
const LONGEST_WAIT_MS = 120_000
const MOST_SILENCES = 3
/** After any other failure, a write may have been carried out. */
const NEVER_ARRIVED = /refused|cannot be reached|host name|certificate|handshake/i

export function budgetSpent(budget: number): WharfError {
  return new WharfError('limit', `The budget of ${plural(budget, 'request')} is spent.`)
}

/** The target's own path goes before the recorded one, unless that starts with it. */
export function pathOn({ basePath }: Target, path: string): string {
  return isAtOrBelow(path, basePath) ? path : basePath + path
}

export class LiveSender implements Sender {
  readonly isRehearsal = false
  count = 0
  readonly #options: SenderOptions
  #nextAt = 0
  #silences = 0

  constructor(options: SenderOptions) {
    this.#options = options
  }

  async send(request: ExchangeRequest, step: Step): Promise<Exchange> {
    for (let retry = 0; ; retry++) {
      const exchange = await this.#sendOnce(request, step)
      const { status, headers } = exchange.response
      const asked = waitAskedBy(headers)
      if (status !== 429 && !(status === 503 && asked !== undefined)) return exchange
      const wait = asked ?? 1000 * 2 ** retry
      this.#nextAt = Math.max(this.#nextAt, Date.now() + wait)
      // After a 503, a write may have been carried out all the same.
      if (retry === MOST_RETRIES || (status === 503 && !isRead(request.method))) return exchange
    }
  }

  async #sendOnce(request: ExchangeRequest, step: Step): Promise<Exchange> {
    const { target, allowWrites, rate, budget, onAnswer, insecure, upstreamCa } = this.#options
    const { method, query, body } = request
    if (!allowWrites && !isRead(method))
      throw new WharfError('internal', `A ${method} was about to be sent without leave.`)
    const signal = step.isCleanUp ? undefined : this.#options.signal
    if (this.count >= budget && !step.isCleanUp) throw budgetSpent(budget)
    if (this.#silences >= MOST_SILENCES && !step.isCleanUp)
      throw new WharfError('unavailable', `${target.origin.host} has stopped answering.`)
    await this.#wait(signal)
    this.#nextAt = Date.now() + 1000 / rate
    this.count++
    const path = pathOn(target, request.path).replace(/[?#]/g, encodeURIComponent)
    const url = target.origin.url + urlOf({ method, path, query, headers: [] })
    const headers: Pair[] = [...headersToResend(request), [PROBE_HEADER, '1']]
    // A write is never cut short: only its answer says what there is to clean up.
    const exchange = await sendRequest(
      { method, url, headers, body },
      { insecure, upstreamCa, signal: isRead(method) ? signal : undefined },
    )
    this.#silences = exchange.response.status === 0 ? this.#silences + 1 : 0
    const isHarmless = isRead(method) || NEVER_ARRIVED.test(exchange.error ?? '')
    if (this.#silences === this.count && isHarmless) throw new WharfError('unavailable', exchange.error!)
    onAnswer(exchange, step)
    return exchange
  }

  async #wait(signal: AbortSignal | undefined): Promise<void> {
    const wait = this.#nextAt - Date.now()
    if (wait > LONGEST_WAIT_MS)
      throw new WharfError(
        'unavailable',
        `The server asks for a pause of ${formatDuration(wait)}. Try again then.`,
      )
    if (wait > 0) await sleep(wait, undefined, { signal }).catch(() => {})
    signal?.throwIfAborted()
  }
}

/** `Retry-After` gives seconds or a date. */
function waitAskedBy(headers: readonly Pair[]): number | undefined {
  const text = headerValue(headers, 'retry-after')?.trim() ?? ''
  const wait = /^\d+(?:\.\d+)?$/.test(text) ? Number(text) * 1000 : Date.parse(text) - Date.now()
  return Number.isNaN(wait) ? undefined : Math.max(0, wait)
}
