import { randomUUID } from 'node:crypto'
import { LRUCache } from 'lru-cache'
import { WharfError } from '../../../shared/errors'
import type { PausedDecision, PausedExchange, PausedMessage } from '../../../shared/rules/paused'
import { maskText } from '../../../shared/secrets'
import { StepFailure } from '../proxy/steps'

/** Each holds a connection and up to a body's worth of memory. */
const MAX_PAUSED = 100
const STOPPED = 'The capture stopped while this exchange was paused.'

export type Resumption = Exclude<PausedDecision, { action: 'abort' }>

interface Pause {
  summary: PausedExchange
  message: PausedMessage
  resume(decision: Resumption): void
  fail(failure: StepFailure): void
}

/** The exchanges that wait for the user. None goes on without a decision. */
export class Pauses {
  /** Rises whenever one comes or goes. */
  revision = 0
  readonly #waiting = new Map<string, Pause>()
  /** Why the latest ones wait no longer, for an editor that is still open. */
  readonly #endings = new LRUCache<string, string>({ max: 10 * MAX_PAUSED })
  #isClosed = false

  /** Waits for a decision, and gives what `apply` makes of it. If that throws, the exchange goes on waiting. */
  hold<Result>(
    rule: string,
    message: PausedMessage,
    signal: AbortSignal,
    apply: (decision: Resumption) => Result,
  ): Promise<Result> {
    signal.throwIfAborted()
    if (this.#isClosed) throw new StepFailure(STOPPED, 503)
    if (this.#waiting.size >= MAX_PAUSED)
      throw new StepFailure(`${MAX_PAUSED} exchanges are paused already, which is the limit.`, 503)
    const { method, url, status } = message
    const id = randomUUID()
    const side = status === undefined ? 'request' : 'response'
    const address = maskText(url.split('?', 1)[0]!)
    return new Promise((resolve, reject) => {
      const end = (why: string): void => {
        if (!this.#waiting.delete(id)) return
        this.#endings.set(id, why)
        this.revision++
      }
      const fail = (failure: StepFailure): void => {
        end(failure.message)
        reject(failure)
      }
      const resume = (decision: Resumption): void => {
        resolve(apply(decision))
        end('This exchange has already gone on.')
      }
      this.#waiting.set(id, {
        summary: { id, side, rule, method, address, since: Date.now() },
        message,
        resume,
        fail,
      })
      this.revision++
      signal.addEventListener('abort', () => fail(new StepFailure(String(signal.reason))))
    })
  }

  list(): PausedExchange[] {
    return [...this.#waiting.values()].map(({ summary }) => summary)
  }

  read(id: string): PausedMessage {
    return this.#find(id).message
  }

  decide(id: string, decision: PausedDecision): void {
    const { summary, resume, fail } = this.#find(id)
    if (decision.action === 'abort')
      fail(new StepFailure(`The ${summary.side} was aborted while it was paused.`))
    else resume(decision)
  }

  close(): void {
    this.#isClosed = true
    for (const { fail } of this.#waiting.values()) fail(new StepFailure(STOPPED, 503))
  }

  #find(id: string): Pause {
    const pause = this.#waiting.get(id)
    if (!pause)
      throw new WharfError('not-found', this.#endings.get(id) ?? 'This exchange is no longer paused.')
    return pause
  }
}
