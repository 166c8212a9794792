import type { TrafficSort } from '../../../shared/calls/traffic'
import type { Database } from '../../base/database'
import { labelExchanges } from './exchanges'
import type { RowQuery } from './filter-sql'
import { sessionState } from './sessions'
import { comparison, readSlice, type Ordered, type Slice, type SliceRequest } from './slices'

/** Other threads that read slices. */
export interface SliceReaders {
  /** How many slices keep them all busy. */
  capacity: number
  read(request: SliceRequest): Promise<Slice>
}

export interface MatchesView extends RowQuery {
  sort?: TrafficSort
  afterSeq?: number
}

interface Stretch {
  lastSeq: number
  count: number
  /** No row followed it when it was measured. */
  isLast: boolean
}

const SLICE_ROWS = 20_000
const DEEP_SLICE_ROWS = 4000
/** Of responses. A slice that has begun is not stopped, so this bounds the wait of the next search. */
const DEEP_SLICE_BYTES = 16_000_000

/** The rows of a session that meet a condition. It reads each row once, a slice at a time, and keeps up as more arrive. */
export class Matches {
  ordered: Ordered = { seqs: [], keys: [] }
  /** Rows looked at so far. */
  scanned = 0
  /** Rows that match, but are left out as noise. */
  hidden = 0
  readonly #database: Database
  readonly #sessionId: string
  readonly #key: number
  readonly #view: MatchesView
  /** Only for a search in the exchanges themselves. Rows alone are read faster than they are passed on. */
  readonly #readers: SliceReaders | undefined
  readonly #isDeep: boolean
  #afterSeq: number
  #reading: (Stretch & { slice: Promise<Slice> })[] = []

  constructor(database: Database, sessionId: string, view: MatchesView, readers?: SliceReaders) {
    this.#database = database
    this.#sessionId = sessionId
    this.#key = sessionState(database, sessionId).key
    this.#view = view
    this.#isDeep = Boolean(view.condition.isDeep) || view.searches.length > 0
    this.#readers = this.#isDeep ? readers : undefined
    this.#afterSeq = view.afterSeq ?? 0
  }

  /** Reads on until `deadline`, by `performance.now()`. Gives true if it reached the end. Calls may overlap. */
  async advance(deadline: number = Infinity): Promise<boolean> {
    // Rows may have arrived since an earlier call found the end.
    for (const stretch of this.#reading) stretch.isLast = false
    for (;;) {
      this.#beginSlices()
      const next = this.#reading[0]!
      const slice = await next.slice.catch((thrown: unknown) => {
        this.#reading = []
        throw thrown
      })
      if (this.#reading[0] === next) {
        this.#reading.shift()
        mergeInto(this.ordered, slice, this.#view.sort)
        this.#afterSeq = next.lastSeq
        this.scanned += next.count
        this.hidden += slice.hidden
      }
      if (next.isLast) return true
      if (performance.now() >= deadline) return false
    }
  }

  #beginSlices(): void {
    while (this.#reading.length < (this.#readers?.capacity ?? 1) && !this.#reading.at(-1)?.isLast) {
      const afterSeq = this.#reading.at(-1)?.lastSeq ?? this.#afterSeq
      const stretch = this.#stretchAfter(afterSeq, this.#isDeep ? DEEP_SLICE_ROWS : SLICE_ROWS)
      const request = { ...this.#view, sessionKey: this.#key, afterSeq, lastSeq: stretch.lastSeq }
      // One slice is not worth starting a thread.
      const readers = stretch.isLast && this.#reading.length === 0 ? undefined : this.#readers
      const slice = readers?.read(request) ?? Promise.resolve(readSlice(this.#database, request))
      // Nobody waits for the slices of a search that was given up.
      slice.catch(() => {})
      this.#reading.push({ ...stretch, slice })
    }
  }

  #stretchAfter(afterSeq: number, limit: number): Stretch {
    const [{ last, count, unlabelled, bytes }] = this.#database
      .prepare(
        `SELECT max(seq) AS last, count(*) AS count, total(size) AS bytes, json_group_array(seq) FILTER (WHERE needs) AS unlabelled
        FROM (SELECT seq, size, ${this.#view.needsLabels} AS needs FROM exchanges
          WHERE session_key = ? AND seq > ? ORDER BY seq LIMIT ${limit})`,
      )
      .all([this.#key, afterSeq]) as [
      { last: number | null; count: number; bytes: number; unlabelled: string },
    ]
    const seqs: number[] = JSON.parse(unlabelled)
    const isTooLarge = (seqs.length > 0 || this.#isDeep) && bytes > DEEP_SLICE_BYTES && count > 1
    if (isTooLarge || seqs.length > DEEP_SLICE_ROWS) return this.#stretchAfter(afterSeq, Math.ceil(count / 4))
    if (seqs.length > 0) labelExchanges(this.#database, this.#sessionId, seqs)
    return { lastSeq: last ?? afterSeq, count, isLast: count < limit }
  }
}

/** Adds rows that arrived later, and returns `into`. Among equals, the earlier stays first. */
export function mergeInto(into: Ordered, later: Ordered, sort: TrafficSort | undefined): Ordered {
  let from = into.seqs.length - 1
  for (const seq of later.seqs) into.seqs.push(seq)
  if (!sort) return into
  for (const key of later.keys) into.keys.push(key)
  const compare = comparison(sort)
  // Filled from the back, so that no second list is needed.
  for (let next = later.seqs.length - 1, to = into.seqs.length - 1; next >= 0; to--) {
    const movesOld = from >= 0 && compare(into.keys[from]!, later.keys[next]!) > 0
    const source = movesOld ? into : later
    const at = movesOld ? from-- : next--
    into.seqs[to] = source.seqs[at]!
    into.keys[to] = source.keys[at]!
  }
  return into
}
