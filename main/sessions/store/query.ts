import type { TrafficRow, TrafficValues } from '../../../shared/calls/traffic'
import { FIRST_OPEN_SEQ } from '../../../shared/traffic-rows'
import type { Database } from '../../base/database'
import { contentId, getExchange } from './exchanges'
import { operationOf } from './labels'
import { sessionState } from './sessions'

const ROW_COLUMNS = `seq, method, status, host, path, media_type AS mediaType, size,
  started_at AS startedAt, duration_ms AS durationMs, operation, rules`
/** A page of rows must not cost the reading of many large bodies. */
const MAX_READ_FOR_ROW = 64_000
const ROWS_SAMPLED = 20_000
const ROWS_SEARCHED = 50_000
const MAX_VALUES = 50

/** The rows of these sequence numbers that still exist, in order of arrival. */
export function trafficRows(database: Database, sessionId: string, seqs: readonly number[]): TrafficRow[] {
  const { key } = sessionState(database, sessionId)
  const error = `SELECT json ->> '$.error' FROM exchange_contents
    WHERE id = ${contentId(key, 0)} + seq AND octet_length(json) <= ${MAX_READ_FOR_ROW}`
  return database
    .prepare(
      `SELECT ${ROW_COLUMNS}, (${error}) AS error FROM exchanges
       WHERE session_key = ? AND seq IN (SELECT value FROM json_each(?)) ORDER BY seq`,
    )
    .all([key, JSON.stringify(seqs)])
    .map((found) => {
      const row = toTrafficRow(found)
      // A row that an earlier version stored may have no labels yet.
      if (Object(found).operation !== null || (row.size ?? 0) > MAX_READ_FOR_ROW) return row
      return { ...row, operation: operationOf(getExchange(database, sessionId, row.seq)) || undefined }
    })
}

/** The next rows after `afterSeq`. Far cheaper than reading their exchanges. */
export function trafficRowsAfter(
  database: Database,
  sessionId: string,
  afterSeq: number,
  limit: number,
): TrafficRow[] {
  return database
    .prepare(`SELECT ${ROW_COLUMNS} FROM exchanges WHERE session_key = ? AND seq > ? ORDER BY seq LIMIT ?`)
    .all([sessionState(database, sessionId).key, afterSeq, limit])
    .map(toTrafficRow)
}

export function countUpTo(database: Database, sessionId: string, seq: number): number {
  const select = database.prepare(
    'SELECT count(*) AS count FROM exchanges WHERE session_key = ? AND seq <= ?',
  )
  return (select.all([sessionState(database, sessionId).key, seq]) as [{ count: number }])[0].count
}

/** Of the latest exchanges that have ended, those that began in this millisecond. */
export function seqsStartedAt(database: Database, sessionId: string, startedAt: number): number[] {
  const latest = `SELECT seq, started_at FROM exchanges WHERE session_key = ? AND seq < ${FIRST_OPEN_SEQ}
    ORDER BY seq DESC LIMIT ${ROWS_SEARCHED}`
  const rows = database
    .prepare(`SELECT seq FROM (${latest}) WHERE started_at = ?`)
    .all([sessionState(database, sessionId).key, startedAt]) as { seq: number }[]
  return rows.map(({ seq }) => seq)
}

/** What occurs among the latest rows, most frequent first. */
export function trafficValues(database: Database, sessionId: string): TrafficValues {
  const { key } = sessionState(database, sessionId)
  const valuesOf = (column: string): string[] => {
    const latest = `SELECT ${column} AS value FROM exchanges WHERE session_key = ? ORDER BY seq DESC LIMIT ${ROWS_SAMPLED}`
    const rows = database
      .prepare(
        `SELECT value FROM (${latest}) WHERE value NOT IN ('', 0) GROUP BY value ORDER BY count(*) DESC LIMIT ${MAX_VALUES}`,
      )
      .all([key]) as { value: unknown }[]
    return rows.map(({ value }) => String(value))
  }
  return {
    status: valuesOf('status'),
    method: valuesOf('method'),
    host: valuesOf('host'),
    type: valuesOf('media_type'),
  }
}

function toTrafficRow(row: unknown): TrafficRow {
  const { size, startedAt, durationMs, error, operation, rules, ...rest } = row as TrafficRow
  return {
    ...rest,
    size: size ?? undefined,
    startedAt: startedAt ?? undefined,
    durationMs: durationMs ?? undefined,
    error: error ?? undefined,
    operation: operation || undefined,
    rules: rules ?? undefined,
  }
}
