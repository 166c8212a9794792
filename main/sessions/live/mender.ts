import type { Masker } from '../../../shared/secrets'
import { emptyWriteAheadLog, type Database } from '../../base/database'
import { jsonAfter, replaceExchanges, type StoredExchange } from '../store/exchanges'
import { sessionState } from '../store/sessions'
import { dropFolded } from '../store/summaries'
import { maskSafely } from './mask-safely'

const ROWS_AT_ONCE = 100
/** How long the end of a capture waits for readers, which keep old pages in the write-ahead log. */
const LAST_WAIT_MS = 5000

/**
 * Takes a secret out of the rows that a capture stored before it knew of it. One sweep serves all the
 * secrets that came since the last, so a cookie that changes with every response costs no more than one.
 */
export class Mender {
  readonly #database: Database
  readonly #sessionId: string
  readonly #masker: Masker
  /** Earlier rows are not this capture's. */
  readonly #startSeq: number
  #revision = 0
  /** The last row that the next sweep must reach. */
  #dueUpTo = 0
  #sweep: { after: number; upTo: number } | undefined
  #isLogStale = false

  constructor(database: Database, sessionId: string, masker: Masker) {
    this.#database = database
    this.#sessionId = sessionId
    this.#masker = masker
    this.#startSeq = sessionState(database, sessionId).lastSeq
  }

  noteStored(lastSeq: number): void {
    if (this.#masker.revision === this.#revision) return
    this.#revision = this.#masker.revision
    this.#dueUpTo = lastSeq
  }

  /** Goes on for about this long, or until nothing is left to mend. */
  work(milliseconds: number): void {
    const deadline = performance.now() + milliseconds
    while ((this.#sweep || this.#dueUpTo > 0) && performance.now() < deadline) {
      if (!this.#sweep) [this.#sweep, this.#dueUpTo] = [{ after: this.#startSeq, upTo: this.#dueUpTo }, 0]
      const last = this.#mendAfter(this.#sweep.after) ?? Infinity
      this.#sweep = last < this.#sweep.upTo ? { ...this.#sweep, after: last } : undefined
    }
    if (this.#isLogStale)
      this.#isLogStale = !emptyWriteAheadLog(this.#database, milliseconds === Infinity ? LAST_WAIT_MS : 0)
  }

  /** Gives the last row that it has read. */
  #mendAfter(seq: number): number | undefined {
    const rows = jsonAfter(this.#database, this.#sessionId, seq, ROWS_AT_ONCE, { withDeleted: true })
    const changed = rows.flatMap(({ seq, json }): StoredExchange[] => {
      if (!this.#masker.mayHoldKnown(json)) return []
      const exchange = maskSafely(JSON.parse(json), this.#masker)
      return JSON.stringify(exchange) === json ? [] : [{ seq, exchange }]
    })
    if (changed.length > 0) {
      replaceExchanges(this.#database, this.#sessionId, changed)
      dropFolded(this.#database, this.#sessionId)
      this.#isLogStale = true
    }
    return rows.at(-1)?.seq
  }
}
