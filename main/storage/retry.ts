import { setTimeout as sleep } from 'node:timers/promises'
import { reasonOf, StallError } from './errors'

export interface RetryPolicy {
  /** Counting the first. */
  attempts: number
  /** The longest first pause. Each later one is up to twice as long. */
  firstDelayMs: number
}

export const DEFAULT_RETRY: RetryPolicy = { attempts: 5, firstDelayMs: 300 }
export const NO_RETRY: RetryPolicy = { attempts: 1, firstDelayMs: 0 }

/** Errors that have used up their retries, so that nested retry loops do not multiply the attempts. */
const exhausted = new WeakSet<object>()

/** Counts the failures of one piece of work, and waits between its attempts. */
export class Backoff {
  readonly #policy: RetryPolicy
  readonly #signal: AbortSignal | undefined
  #failures = 0

  constructor(policy: RetryPolicy, signal?: AbortSignal) {
    this.#policy = policy
    this.#signal = signal
  }

  /** Waits if another attempt is worth making, and otherwise throws the failure on. */
  async after(thrown: unknown): Promise<void> {
    // A stall has already cost a long wait, so it is given only one more chance.
    this.#failures += isStall(thrown) ? this.#policy.attempts / 2 : 1
    if (!reasonOf(thrown).retryable || hasExhaustedRetries(thrown)) throw thrown
    if (this.#failures >= this.#policy.attempts) {
      if (this.#policy.attempts > 1) exhausted.add(Object(thrown))
      throw thrown
    }
    const longest = this.#policy.firstDelayMs * 2 ** (this.#failures - 1)
    await sleep(longest * (0.5 + Math.random() / 2), undefined, { signal: this.#signal })
  }

  /** Progress was made, so earlier failures no longer count. */
  reset(): void {
    this.#failures = 0
  }
}

export async function withRetry<Result>(
  policy: RetryPolicy,
  signal: AbortSignal | undefined,
  attempt: () => Promise<Result>,
): Promise<Result> {
  for (const backoff = new Backoff(policy, signal); ;) {
    signal?.throwIfAborted()
    try {
      return await attempt()
    } catch (thrown) {
      await backoff.after(thrown)
    }
  }
}

function isStall(thrown: unknown): boolean {
  return thrown instanceof StallError || (thrown instanceof Error && isStall(thrown.cause))
}

function hasExhaustedRetries(thrown: unknown): boolean {
  return thrown instanceof Error && (exhausted.has(thrown) || hasExhaustedRetries(thrown.cause))
}
