import { setTimeout as sleep } from 'node:timers/promises'
import type { Chunks } from '../../storage/backend'
import { eachChunk } from '../../storage/content'

const SLICES_PER_SECOND = 20
/** Timers fire late. Transfers may run ahead by this much to make up for it. */
const CATCH_UP_MS = 50

/** One limit on the speed of all transfers together. */
export class Throttle {
  readonly #bytesPerSecond: number
  /** The time at which the bytes sent so far are within the rate limit. */
  #paidUntil = 0

  constructor(bytesPerSecond: number) {
    this.#bytesPerSecond = bytesPerSecond
  }

  async *pace(content: Chunks, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    const sliceBytes = Math.ceil(this.#bytesPerSecond / SLICES_PER_SECOND)
    for await (const chunk of eachChunk(content)) {
      for (let start = 0; start < chunk.length; start += sliceBytes) {
        const slice = chunk.subarray(start, start + sliceBytes)
        const now = performance.now()
        this.#paidUntil =
          Math.max(this.#paidUntil, now - CATCH_UP_MS) + (1000 * slice.length) / this.#bytesPerSecond
        if (this.#paidUntil > now) await sleep(this.#paidUntil - now, undefined, { signal })
        yield slice
      }
    }
  }
}
