import type { RawExchange } from '../../capture/raw-exchange'
import { bodyBytes, packBatch, type Batch } from './batches'

const BATCH_DELAY_MS = 20
const BATCH_BYTES = 1_000_000
const MAX_BACKLOG_BYTES = 128_000_000
/** A guess at the headers of an exchange, which are not worth measuring. */
const HEADER_BYTES = 1000

/**
 * Passes exchanges to the recorder in batches. It never blocks: when its buffer is full, exchanges are
 * dropped and counted.
 */
export class ExchangeBatcher {
  dropped = 0
  readonly #record: (batch: Batch) => Promise<void>
  readonly #maxBacklogBytes: number
  #waiting: RawExchange[] = []
  #waitingBytes = 0
  #backlogBytes = 0
  #timer: NodeJS.Timeout | undefined

  constructor(record: (batch: Batch) => Promise<void>, maxBacklogBytes: number = MAX_BACKLOG_BYTES) {
    this.#record = record
    this.#maxBacklogBytes = maxBacklogBytes
  }

  /** Gives false if it had to be dropped. */
  add(exchange: RawExchange): boolean {
    if (this.#backlogBytes > this.#maxBacklogBytes) {
      this.dropped++
      return false
    }
    this.#waiting.push(exchange)
    this.#waitingBytes += HEADER_BYTES + bodyBytes(exchange)
    if (this.#waitingBytes >= BATCH_BYTES || exchange.frames) this.flush()
    else this.#timer ??= setTimeout(() => this.flush(), BATCH_DELAY_MS)
    return true
  }

  flush(): void {
    clearTimeout(this.#timer)
    this.#timer = undefined
    const count = this.#waiting.length
    if (count === 0) return
    const batch = packBatch(this.#waiting)
    const size = batch.json.length + batch.bytes.length
    this.#waiting = []
    this.#waitingBytes = 0
    this.#backlogBytes += size
    this.#record(batch)
      .catch(() => (this.dropped += count))
      .finally(() => (this.#backlogBytes -= size))
  }
}
