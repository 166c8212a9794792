import { WharfError } from '../../../shared/errors'
import { mediaTypeOf, type Exchange } from '../../../shared/exchange'
import { listedPath } from '../../../shared/traffic-rows'
import { inTransaction, type Database } from '../../base/database'
import { entryOf } from '../../inference/collections'
import { bodySize } from '../../traffic/bodies'
import { labelsOf } from './labels'
import { sessionState } from './sessions'

export interface StoredExchange {
  seq: number
  exchange: Exchange
}

/** An exchange that is ready to be stored. Making one takes no lock. */
export interface ExchangeRow {
  columns: (string | number | null)[]
  json: JsonText
}

/** Whole, or in pieces if it is long. */
export type JsonText = string | (() => Iterable<string>)

const MAX_LISTED_RULES = 500
/** Reading stops at the exchange that passes this many bytes. */
const READ_BYTES = 8_000_000
const SET_LABELS = 'noise = ?, operation = ?, is_encoded = ?'
/** For a row of `exchange_contents`. See `deleteExchanges`. */
const IS_DELETED =
  'EXISTS (SELECT 1 FROM exchanges WHERE session_key = -(id >> 32) AND seq = id & 0xFFFFFFFF)'

/** The id in `exchange_contents`. A session's ids are one unbroken range. */
export function contentId(sessionKey: number, seq: number): number {
  return sessionKey * 2 ** 32 + seq
}

export function toRow(
  exchange: Exchange,
  imported?: { json: JsonText; importId: number; fingerprint: number },
): ExchangeRow {
  const { request, response, timestamp, durationMs } = exchange
  const columns = [
    request.method,
    response.status,
    request.host ?? '',
    listedPath(exchange),
    mediaTypeOf(response.contentType),
    response.status === 0 ? null : (bodySize(response.body) ?? null),
    Date.parse(timestamp ?? '') || null,
    durationMs ?? null,
    imported?.importId ?? null,
    imported?.fingerprint ?? null,
    ...labelsOf(exchange),
    listedRules(exchange),
  ]
  return { columns, json: imported?.json ?? JSON.stringify(exchange) }
}

function listedRules({ intervention }: Exchange): string | null {
  return intervention?.rules.join(', ').slice(0, MAX_LISTED_RULES) ?? null
}

/** Adds exchanges in one transaction, from any thread or process. Returns the first one's number; the rest follow. */
export function appendExchanges(
  database: Database,
  sessionId: string,
  exchanges: readonly Exchange[],
): number {
  return appendRows(
    database,
    sessionId,
    exchanges.map((exchange) => toRow(exchange)),
  )
}

export function appendRows(database: Database, sessionId: string, rows: readonly ExchangeRow[]): number {
  return inTransaction(database, () => {
    const { key, lastSeq } = sessionState(database, sessionId)
    const insertRow = prepared(
      database,
      'INSERT INTO exchanges VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
    )
    const insertContent = prepared(database, 'INSERT INTO exchange_contents VALUES (?, ?)')
    rows.forEach(({ columns, json }, index) => {
      insertRow.run([key, lastSeq + 1 + index, ...columns])
      const id = contentId(key, lastSeq + 1 + index)
      if (typeof json === 'string') insertContent.run([id, json])
      else insertPieces(database, id, json())
    })
    prepared(
      database,
      'UPDATE sessions SET last_seq = last_seq + ?, exchange_count = exchange_count + ? WHERE key = ?',
    ).run([rows.length, rows.length, key])
    return lastSeq + 1
  })
}

/** A value that is bound whole is copied four times on its way to the disk. */
function insertPieces(database: Database, id: number, pieces: Iterable<string>): void {
  database.exec('CREATE TEMP TABLE IF NOT EXISTS pieces (text TEXT)')
  for (const piece of pieces) prepared(database, 'INSERT INTO pieces VALUES (?)').run([piece])
  prepared(database, `INSERT INTO exchange_contents SELECT ?, group_concat(text, '') FROM pieces`).run([id])
  database.exec('DELETE FROM pieces')
}

export function getExchange(database: Database, sessionId: string, seq: number): Exchange {
  const id = contentId(sessionState(database, sessionId).key, seq)
  const [row] = prepared(
    database,
    `SELECT json FROM exchange_contents WHERE id = ? AND NOT ${IS_DELETED}`,
  ).all([id]) as {
    json: string
  }[]
  if (!row || seq < 1 || seq >= 2 ** 32)
    throw new WharfError('not-found', 'That exchange is no longer in the capture session.')
  return JSON.parse(row.json)
}

/** The next exchanges after `afterSeq`: at most `limit`, fewer if they are large, and none only at the end. */
export function exchangesAfter(
  database: Database,
  sessionId: string,
  afterSeq: number,
  limit: number = 500,
): StoredExchange[] {
  return jsonAfter(database, sessionId, afterSeq, limit).map(({ seq, json }) => ({
    seq,
    exchange: JSON.parse(json),
  }))
}

/** Like `exchangesAfter`, as they are stored. */
export function jsonAfter(
  database: Database,
  sessionId: string,
  afterSeq: number,
  limit: number,
  { withDeleted = false } = {},
): { seq: number; json: string }[] {
  const isWanted = withDeleted ? 'TRUE' : `NOT ${IS_DELETED}`
  const { key } = sessionState(database, sessionId)
  const base = contentId(key, 0)
  const sizes = prepared(
    database,
    `SELECT id, octet_length(json) AS size FROM exchange_contents WHERE id > ? AND id < ? AND ${isWanted} ORDER BY id LIMIT ?`,
  ).all([base + afterSeq, contentId(key + 1, 0), limit]) as { id: number; size: number }[]
  let total = 0
  const last = sizes.find(({ size }) => (total += size) > READ_BYTES) ?? sizes.at(-1)
  if (!last) return []
  const rows = prepared(
    database,
    `SELECT id, json FROM exchange_contents WHERE id > ? AND id <= ? AND ${isWanted} ORDER BY id`,
  ).all([base + afterSeq, last.id]) as { id: number; json: string }[]
  return rows.map(({ id, json }) => ({ seq: id - base, json }))
}

/** Rewrites exchanges. It counts as a removal, since all that was derived from them is stale. */
export function replaceExchanges(
  database: Database,
  sessionId: string,
  changed: readonly StoredExchange[],
): void {
  inTransaction(database, () => {
    const { key } = sessionState(database, sessionId)
    for (const { seq, exchange } of changed) {
      prepared(
        database,
        `UPDATE exchanges SET path = ?, rules = ?, ${SET_LABELS} WHERE session_key IN (?, ?) AND seq = ?`,
      ).run([listedPath(exchange), listedRules(exchange), ...labelsOf(exchange), key, -key, seq])
      prepared(database, 'UPDATE exchange_contents SET json = ? WHERE id = ?').run([
        JSON.stringify(exchange),
        contentId(key, seq),
      ])
    }
    prepared(database, 'UPDATE sessions SET removals = removals + 1 WHERE key = ?').run([key])
  })
}

/** Gives rows that an earlier version stored their labels. */
export function labelExchanges(database: Database, sessionId: string, seqs: readonly number[]): void {
  const { key } = sessionState(database, sessionId)
  const rows = prepared(
    database,
    'SELECT value AS seq, c.json FROM json_each(?) CROSS JOIN exchange_contents c ON c.id = CAST(? AS INTEGER) + value',
  ).iterate([JSON.stringify(seqs), contentId(key, 0)]) as Iterable<{ seq: number; json: string }>
  // Most rows have the same labels, and one statement serves them all.
  const byLabels = new Map<string, number[]>()
  for (const { seq, json } of rows)
    entryOf(byLabels, JSON.stringify(labelsOf(JSON.parse(json))), () => []).push(seq)
  const update = prepared(
    database,
    `UPDATE exchanges SET ${SET_LABELS} WHERE session_key = ? AND seq IN (SELECT value FROM json_each(?))`,
  )
  inTransaction(database, () => {
    for (const [labels, group] of byLabels) update.run([...JSON.parse(labels), key, JSON.stringify(group)])
  })
}

/** All of a session's exchanges after `afterSeq`, in order and in batches. */
export function* sessionExchanges(
  database: Database,
  sessionId: string,
  afterSeq: number = 0,
): Generator<StoredExchange[]> {
  for (let batch = exchangesAfter(database, sessionId, afterSeq); batch.length > 0;) {
    const lastSeq = batch.at(-1)!.seq
    yield batch
    batch = exchangesAfter(database, sessionId, lastSeq)
  }
}

type Statement = ReturnType<Database['prepare']>
const statements = new WeakMap<Database, Map<string, Statement>>()

function prepared(database: Database, sql: string): Statement {
  const known = statements.get(database) ?? statements.set(database, new Map()).get(database)!
  return known.get(sql) ?? known.set(sql, database.prepare(sql)).get(sql)!
}
