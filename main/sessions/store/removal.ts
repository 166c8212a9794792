// Exchanges are removed in slices, so that neither this thread nor another writer waits for long.
import { setImmediate as nextTurn } from 'node:timers/promises'
import { inTransaction, type Database } from '../../base/database'
import { forgetEmptyCollections, type ImportedRange } from './collections'
import { contentId } from './exchanges'
import { sessionState } from './sessions'

const SLICE_ROWS = 1000

/** Removes the exchanges that the session has now, or only those of one import. */
export async function removeExchanges(
  database: Database,
  sessionId: string,
  only?: Partial<ImportedRange>,
): Promise<void> {
  const { key, lastSeq } = sessionState(database, sessionId)
  for (let after: number | undefined = only?.after ?? 0; after !== undefined; await nextTurn())
    after = removeSlice(database, key, { upTo: lastSeq, ...only, after })
  forgetEmptyCollections(database, sessionId)
}

/** Frees the space of deleted sessions. What is left when `signal` aborts waits for the next call. */
export async function purgeDiscarded(database: Database, signal?: AbortSignal): Promise<void> {
  for (const { key } of database.prepare('SELECT key FROM discarded_sessions').all() as { key: number }[]) {
    for (let after: number | undefined = 0; after !== undefined; await nextTurn()) {
      if (signal?.aborted) return
      after = removeSlice(database, key, { after, upTo: Number.MAX_SAFE_INTEGER })
    }
    database.prepare('DELETE FROM discarded_sessions WHERE key = ?').run([key])
  }
}

interface Range {
  after: number
  upTo: number
  importId?: number
}

/** Gives the last sequence number removed, or nothing if none was left. */
function removeSlice(database: Database, key: number, { after, upTo, importId }: Range): number | undefined {
  const chosen = `FROM exchanges WHERE session_key = :key AND seq > :after AND seq <= :upTo
    AND (:importId = 0 OR import_id = :importId)`
  const range = { key, after, upTo, importId: importId ?? 0 }
  return inTransaction(database, () => {
    const [{ last, count }] = database
      .prepare(
        `SELECT max(seq) AS last, count(*) AS count FROM (SELECT seq ${chosen} ORDER BY seq LIMIT ${SLICE_ROWS})`,
      )
      .all(range) as [{ last: number; count: number }]
    if (count === 0) return undefined
    const slice = { ...range, upTo: last }
    database
      .prepare(`DELETE FROM exchange_contents WHERE id IN (SELECT ${contentId(key, 0)} + seq ${chosen})`)
      .run(slice)
    database.prepare(`DELETE ${chosen}`).run(slice)
    database
      .prepare(
        'UPDATE sessions SET exchange_count = exchange_count - ?, removals = removals + 1 WHERE key = ?',
      )
      .run(count, key)
    // The cached summary quotes the exchanges.
    database
      .prepare(
        "DELETE FROM summaries WHERE part = '' AND session_id = (SELECT id FROM sessions WHERE key = ?)",
      )
      .run([key])
    database.exec('PRAGMA incremental_vacuum')
    return last
  })
}
