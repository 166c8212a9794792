import type { Database } from '../../base/database'
import { exchangesAfter } from '../store/exchanges'
import { sessionState } from '../store/sessions'
import { NoveltyFilter, type NovelExchange } from './novelty-filter'
import { SchemaAdditions, type KnownEndpoints } from './schema-additions'

/** No call works for much longer, so that it never holds up scrolling. */
const READING_MS = 40

/** Works out what a session's rows taught the spec, a few at a time. A removal calls for a new one. */
export class LessonReader {
  readonly #database: Database
  readonly #sessionId: string
  readonly #inMemory: readonly NovelExchange[]
  readonly #stored = new NoveltyFilter()
  readonly #additions = new SchemaAdditions()
  #lastSeq = 0

  /** `inMemory` grows with a schema-only capture. */
  constructor(database: Database, sessionId: string, inMemory: readonly NovelExchange[]) {
    this.#database = database
    this.#sessionId = sessionId
    this.#inMemory = inMemory
  }

  /** By `seq`. */
  get taught(): ReadonlyMap<number, string[]> {
    return this.#additions.taught
  }

  /** Reads stored exchanges for a moment. Gives the share of those up to `seq` that has been read. */
  readUpTo(seq: number, endpoints: KnownEndpoints): number {
    const goal = Math.min(seq, sessionState(this.#database, this.#sessionId).lastSeq)
    const deadline = performance.now() + READING_MS
    while (this.#lastSeq < goal && performance.now() < deadline) {
      const batch = this.#stored.isFull
        ? []
        : exchangesAfter(this.#database, this.#sessionId, this.#lastSeq, 200)
      for (const stored of batch) this.#stored.add(stored.seq, stored.exchange)
      this.#lastSeq = batch.at(-1)?.seq ?? goal
    }
    this.#additions.update(endpoints, [this.#stored.all, this.#inMemory])
    return this.#lastSeq >= goal ? 1 : this.#lastSeq / goal
  }
}
