import type { TrafficSort } from '../../../shared/calls/traffic'
import type { Database } from '../../base/database'
import type { Condition } from './filter-sql'
import { sessionState } from './sessions'

type SortKey = string | number

/** Rows in the order in which they are shown. `keys` is empty when that is the order of arrival. */
export interface Ordered {
  seqs: number[]
  keys: SortKey[]
}

const SORT_KEYS: Record<TrafficSort['by'], string> = {
  method: 'method',
  status: 'status',
  host: 'host',
  path: 'substr(path, 1, 200)',
  type: 'media_type',
  size: 'coalesce(size, -1)',
  time: 'coalesce(duration_ms, -1)',
  start: 'coalesce(started_at, 0)',
}
const SLICE_ROWS = 20_000
const DEEP_SLICE_ROWS = 500

/** The rows of a session that meet a condition. It reads each row once, a slice at a time, and keeps up as more arrive. */
export class Matches {
  ordered: Ordered = { seqs: [], keys: [] }
  /** Rows looked at so far. */
  scanned = 0
  readonly #database: Database
  readonly #key: number
  readonly #condition: Condition
  readonly #sort: TrafficSort | undefined
  #afterSeq: number

  constructor(
    database: Database,
    sessionId: string,
    view: { condition: Condition; sort?: TrafficSort; afterSeq?: number },
  ) {
    this.#database = database
    this.#key = sessionState(database, sessionId).key
    this.#condition = view.condition
    this.#sort = view.sort
    this.#afterSeq = view.afterSeq ?? 0
  }

  /** Reads on until `deadline`, by `performance.now()`. Gives true if it reached the end. */
  advance(deadline: number = Infinity): boolean {
    const limit = this.#condition.isDeep ? DEEP_SLICE_ROWS : SLICE_ROWS
    for (;;) {
      const [{ last, count }] = this.#database
        .prepare(
          `SELECT max(seq) AS last, count(*) AS count FROM
          (SELECT seq FROM exchanges WHERE session_key = ? AND seq > ? ORDER BY seq LIMIT ${limit})`,
        )
        .all([this.#key, this.#afterSeq]) as [{ last: number; count: number }]
      if (count > 0) {
        this.ordered = mergeInto(this.ordered, this.#readSlice(last), this.#sort)
        this.#afterSeq = last
        this.scanned += count
      }
      if (count < limit) return true
      if (performance.now() >= deadline) return false
    }
  }

  /** As two JSON arrays, which cross from SQLite many times faster than rows do. */
  #readSlice(lastSeq: number): Ordered {
    const keys = this.#sort ? `json_group_array(${SORT_KEYS[this.#sort.by]})` : `'[]'`
    const [found] = this.#database
      .prepare(
        `SELECT json_group_array(seq) AS seqs, ${keys} AS keys FROM exchanges
        WHERE session_key = ? AND seq > ? AND seq <= ? AND ${this.#condition.sql}`,
      )
      .all([this.#key, this.#afterSeq, lastSeq, ...this.#condition.values]) as [
      { seqs: string; keys: string },
    ]
    const slice: Ordered = { seqs: JSON.parse(found.seqs), keys: JSON.parse(found.keys) }
    if (!this.#sort) return slice
    const compare = comparison(this.#sort)
    const order = [...slice.seqs.keys()].sort((a, b) => compare(slice.keys[a]!, slice.keys[b]!))
    return { seqs: order.map((at) => slice.seqs[at]!), keys: order.map((at) => slice.keys[at]!) }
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

function comparison({ descending }: TrafficSort): (a: SortKey, b: SortKey) => number {
  const direction = descending ? -1 : 1
  return (a, b) => (a === b ? 0 : a < b ? -direction : direction)
}
