// Reads a stretch of a session's rows against a filter. It keeps no state, so any thread can do it.
import { exchangeHolds, searchPattern } from '../../../shared/bodies/search'
import type { TrafficSort } from '../../../shared/calls/traffic'
import type { Database } from '../../base/database'
import { CONTENT_JOIN, IS_ENCODED, type BodySearch, type Condition, type RowQuery } from './filter-sql'

export type SortKey = string | number

/** Rows in the order in which they are shown. `keys` is empty when that is the order of arrival. */
export interface Ordered {
  seqs: number[]
  keys: SortKey[]
}

export interface SliceRequest extends RowQuery {
  sessionKey: number
  afterSeq: number
  lastSeq: number
  sort?: TrafficSort
}

export interface Slice extends Ordered {
  /** How many more rows match, but are noise. */
  hidden: number
}

const SORT_KEYS: Record<TrafficSort['by'], string> = {
  method: 'method',
  status: 'status',
  host: 'host',
  path: `substr(path, 1, 200) || ' ' || coalesce(operation, '')`,
  type: 'media_type',
  size: 'coalesce(size, -1)',
  time: 'coalesce(duration_ms, -1)',
  start: 'coalesce(started_at, 0)',
}

const BODY_START = '"body":{"text":"'
/** Bodies that are not searched: a binary one, and what a proxy rule replaced. */
const OTHER_TEXT = /"(?:encoding|intervention)":/

export function readSlice(database: Database, request: SliceRequest): Slice {
  const { sessionKey, afterSeq, lastSeq, sort, condition, isNoise, searches } = request
  // As JSON arrays, which cross from SQLite many times faster than rows do.
  const [found] = database
    .prepare(
      `SELECT json_group_array(seq) AS seqs, ${sort ? `json_group_array(${SORT_KEYS[sort.by]})` : `'[]'`} AS keys,
        json_group_array(seq) FILTER (WHERE ${isNoise.sql}) AS noise
      FROM exchanges ${condition.isDeep ? CONTENT_JOIN : ''}
      WHERE session_key = ? AND seq > ? AND seq <= ? AND ${condition.sql}`,
    )
    .all([...isNoise.values, sessionKey, afterSeq, lastSeq, ...condition.values]) as [
    Record<'seqs' | 'keys' | 'noise', string>,
  ]
  const seqs: number[] = JSON.parse(found.seqs)
  const keys: SortKey[] = JSON.parse(found.keys)
  const noise = new Set<number>(JSON.parse(found.noise))

  let matching = [...seqs.keys()]
  for (const search of searches) {
    const candidates = matching.map((at) => seqs[at]!)
    const holding = rowsHolding(database, sessionKey, candidates, search)
    matching = matching.filter((at) => holding.has(seqs[at]!) !== search.isNegated)
  }
  const shown = matching.filter((at) => !noise.has(seqs[at]!))
  if (sort) {
    const compare = comparison(sort)
    shown.sort((a, b) => compare(keys[a]!, keys[b]!))
  }
  return {
    seqs: shown.map((at) => seqs[at]!),
    keys: sort ? shown.map((at) => keys[at]!) : [],
    hidden: matching.length - shown.length,
  }
}

function rowsHolding(
  database: Database,
  sessionKey: number,
  seqs: number[],
  search: BodySearch,
): Set<number> {
  const holding = new Set<number>()
  if (seqs.length === 0) return holding
  const pattern = searchPattern(search.text)
  // The rows of a search that is not negated have been through this test.
  const mayHold: Condition = search.isNegated ? search.mayHold : { sql: 'TRUE', values: [] }
  const rows = database
    .prepare(
      `SELECT seq, json, ${IS_ENCODED} AS isEncoded FROM exchanges ${CONTENT_JOIN}
      WHERE session_key = ? AND seq IN (SELECT value FROM json_each(?)) AND ${mayHold.sql}`,
    )
    .iterate([sessionKey, JSON.stringify(seqs), ...mayHold.values])
  for (const { seq, json, isEncoded } of rows as Iterable<{ seq: number; json: string; isEncoded: number }>) {
    if (storedHolds(json, Boolean(isEncoded), pattern)) holding.add(seq)
  }
  return holding
}

/** The same as `exchangeHolds`. Most exchanges are decided without being parsed, which would take three times as long. */
function storedHolds(json: string, isEncoded: boolean, pattern: RegExp): boolean {
  // The pattern sees through one level of escapes.
  pattern.lastIndex = 0
  const hit = pattern.exec(json)
  if (!hit && !isEncoded && !json.includes('\\\\')) return false
  const isPlainHit =
    hit && !OTHER_TEXT.test(json) && bodyUpTo(json, hit.index + hit[0].length).search(pattern) >= 0
  return isPlainHit || exchangeHolds(JSON.parse(json), pattern)
}

/** The start of the body in which `end` lies, or '' if it lies in none. */
function bodyUpTo(json: string, end: number): string {
  const start = json.lastIndexOf(BODY_START, end)
  try {
    return start < 0 ? '' : JSON.parse(`"${json.slice(start + BODY_START.length, end)}"`)
  } catch {
    return ''
  }
}

export function comparison({ descending }: TrafficSort): (a: SortKey, b: SortKey) => number {
  const direction = descending ? -1 : 1
  return (a, b) => (a === b ? 0 : a < b ? -direction : direction)
}
