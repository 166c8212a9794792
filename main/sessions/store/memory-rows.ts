import Sqlite from 'libsql'
import type { Exchange } from '../../../shared/exchange'
import {
  FIRST_OPEN_SEQ,
  FIRST_RECENT_SEQ,
  RECENT_BYTES,
  RECENT_EXCHANGES,
} from '../../../shared/traffic-rows'
import { inTransaction, MIGRATIONS, type Database } from '../../base/database'
import { appendExchanges, contentId } from './exchanges'
import { createSession, sessionState } from './sessions'

/**
 * The rows of a session that are not on disk: the recent ones of a schema-only capture, and those still
 * under way. They are in a database like the real one, so that filters and sorting treat them alike.
 */
export class MemoryRows {
  readonly database: Database = new Sqlite(':memory:')
  readonly #sessionId: string
  readonly #base: number

  constructor(sessionId: string) {
    this.database.exec('PRAGMA temp_store = MEMORY')
    for (const { sql } of MIGRATIONS) this.database.exec(sql)
    createSession(this.database, '', sessionId)
    this.#sessionId = sessionId
    this.#base = contentId(sessionState(this.database, sessionId).key, 0)
  }

  get count(): number {
    return (this.database.prepare('SELECT count(*) AS count FROM exchanges').all() as [{ count: number }])[0]
      .count
  }

  /** Adds exchanges from `firstSeq` on, and forgets the oldest ones past the limits. */
  addRecent(firstSeq: number, exchanges: readonly Exchange[]): void {
    this.#insert(firstSeq, exchanges)
    const [past] = this.database
      .prepare(
        `SELECT id FROM (SELECT id, count(*) OVER newest AS count, sum(octet_length(json)) OVER newest AS bytes
           FROM exchange_contents WHERE id < ? WINDOW newest AS (ORDER BY id DESC))
         WHERE count > ${RECENT_EXCHANGES} OR (bytes > ${RECENT_BYTES} AND count > 1) ORDER BY id DESC LIMIT 1`,
      )
      .all([this.#base + FIRST_OPEN_SEQ]) as { id: number }[]
    if (past) this.#remove(FIRST_RECENT_SEQ, past.id - this.#base)
  }

  countUpTo(seq: number): number {
    const count = this.database.prepare('SELECT count(*) AS count FROM exchanges WHERE seq <= ?')
    return (count.all([seq]) as [{ count: number }])[0].count
  }

  setOpen(open: readonly { id: number; exchange: Exchange }[]): void {
    this.#remove(FIRST_OPEN_SEQ, 2 ** 32 - 1)
    for (const { id, exchange } of open) this.#insert(FIRST_OPEN_SEQ + id, [exchange])
  }

  #insert(firstSeq: number, exchanges: readonly Exchange[]): void {
    inTransaction(this.database, () => {
      this.database.prepare('UPDATE sessions SET last_seq = ?').run([firstSeq - 1])
      appendExchanges(this.database, this.#sessionId, exchanges)
    })
  }

  #remove(firstSeq: number, lastSeq: number): void {
    this.database.prepare('DELETE FROM exchanges WHERE seq BETWEEN ? AND ?').run([firstSeq, lastSeq])
    this.database
      .prepare('DELETE FROM exchange_contents WHERE id BETWEEN ? AND ?')
      .run([this.#base + firstSeq, this.#base + lastSeq])
  }
}
