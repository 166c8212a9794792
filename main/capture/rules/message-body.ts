import { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { emptyBody, keepChunk, type RawBody } from '../raw-exchange'

/** A throttled body is sent in this many slices a second. */
const SLICES_A_SECOND = 20

/** A body on its way through the proxy, whose start can be read without being used up. */
export class MessageBody {
  /** What has been read ahead so far. */
  readonly seen: RawBody = emptyBody()
  readonly #source: Readable
  readonly #onRead: (() => void) | undefined
  readonly #held: Buffer[] = []
  #chunks: AsyncIterator<Buffer> | undefined
  /** A read that was given up on. Its chunk comes next. */
  #pending: Promise<IteratorResult<Buffer>> | undefined

  constructor(source: Readable, onRead?: () => void) {
    this.#source = source
    this.#onRead = onRead
  }

  static of(bytes: Buffer): MessageBody {
    return new MessageBody(toStream(bytes.length > 0 ? [bytes] : []))
  }

  /** Reads to the end, or until more than `maxBytes` are held or `maxMs` have passed. */
  async readAhead(maxBytes: number, maxMs: number): Promise<RawBody> {
    this.#onRead?.()
    let timer: NodeJS.Timeout | undefined
    const late = new Promise<void>((resolve) => maxMs < Infinity && (timer = setTimeout(resolve, maxMs)))
    try {
      while (!this.seen.hasEnded && this.seen.size <= maxBytes) {
        const next = await Promise.race([(this.#pending ??= this.#next()), late])
        if (!next) break
        this.#pending = undefined
        if (next.done) this.seen.hasEnded = true
        else {
          this.#held.push(next.value)
          keepChunk(this.seen, next.value, maxBytes)
        }
      }
    } finally {
      clearTimeout(timer)
    }
    return this.seen
  }

  /** All of it, from the start. Ask only once. */
  stream(): Readable {
    return this.#chunks ? toStream(this.#all()) : this.#source
  }

  async *#all(): AsyncGenerator<Buffer> {
    try {
      yield* this.#held
      for (let next = await (this.#pending ?? this.#next()); !next.done; next = await this.#next())
        yield next.value
    } finally {
      this.#source.destroy()
    }
  }

  #next(): Promise<IteratorResult<Buffer>> {
    return (this.#chunks ??= this.#source[Symbol.asyncIterator]()).next()
  }
}

export function throttled(body: Readable, bytesPerSecond: number, signal: AbortSignal): Readable {
  const sliceBytes = Math.ceil(bytesPerSecond / SLICES_A_SECOND)
  async function* slices(): AsyncGenerator<Buffer> {
    let dueAt = 0
    for await (const chunk of body as AsyncIterable<Buffer>) {
      for (let at = 0; at < chunk.length; at += sliceBytes) {
        const slice = chunk.subarray(at, at + sliceBytes)
        // A timer that fires late is made up for, but a quiet spell earns no burst.
        dueAt = Math.max(dueAt || performance.now(), performance.now() - 1000 / SLICES_A_SECOND)
        dueAt += (1000 * slice.length) / bytesPerSecond
        await sleep(Math.max(0, dueAt - performance.now()), undefined, { signal })
        yield slice
      }
    }
  }
  return toStream(slices())
}

/** Whoever reads it hears of its errors. Until then, they must not end the process. */
function toStream(chunks: Iterable<Buffer> | AsyncIterable<Buffer>): Readable {
  return Readable.from(chunks, { objectMode: false }).on('error', () => {})
}
