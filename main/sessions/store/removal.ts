// Exchanges are removed in slices, so that neither this thread nor another writer waits for long.
import { setImmediate as nextTurn } from 'node:timers/promises'
import { inTransaction, type Database } from '../../base/database'
import { isProcessRunning } from '../../base/processes'
import { forgetEmptyCollections, type ImportedRange } from './collections'
import { contentId } from './exchanges'
import { sessionState } from './sessions'

const SLICE_ROWS = 1000
const EVERYTHING = { after: 0, upTo: Number.MAX_SAFE_INTEGER }

/** Removes the exchanges that the session has now, or only those of one import. It cannot be undone. */
export async function removeExchanges(
  database: Database,
  sessionId: string,
  only?: Partial<ImportedRange>,
): Promise<void> {
  const { key, lastSeq } = sessionState(database, sessionId)
  for (const each of [key, -key]) await removeAll(database, each, { after: 0, upTo: lastSeq, ...only })
  forgetEmptyCollections(database, sessionId)
}

/** Frees the space of deleted sessions. What is left when `signal` aborts waits for the next call. */
export async function purgeDiscarded(database: Database, signal?: AbortSignal): Promise<void> {
  for (const { key } of database.prepare('SELECT key FROM discarded_sessions').all() as { key: number }[]) {
    for (const each of [key, -key]) await removeAll(database, each, EVERYTHING, signal)
    if (signal?.aborted) return
    database.prepare('DELETE FROM discarded_sessions WHERE key = ?').run([key])
  }
}

/** Removes what `deleteExchanges` kept for an undo, once the process that could undo it is ending or has ended. */
export async function purgeDeleted(
  database: Database,
  { isEnding, signal }: { isEnding: boolean; signal: AbortSignal },
): Promise<void> {
  const sessions = database
    .prepare('SELECT id, key, deleted_by_pid AS pid FROM sessions WHERE deleted_by_pid IS NOT NULL')
    .all() as { id: string; key: number; pid: number }[]
  for (const { id, key, pid } of sessions) {
    if (pid === process.pid ? !isEnding : isProcessRunning(pid)) continue
    // A row that is deleted meanwhile changes the owner, and must stay.
    const owner = database.prepare('SELECT 1 FROM sessions WHERE key = ? AND deleted_by_pid = ?')
    const mustStop = {
      get aborted() {
        return signal.aborted || owner.all([key, pid]).length === 0
      },
    }
    await removeAll(database, -key, EVERYTHING, mustStop)
    forgetEmptyCollections(database, id)
    if (!mustStop.aborted)
      database.prepare('UPDATE sessions SET deleted_by_pid = NULL WHERE key = ?').run([key])
  }
}

/** Removes the deleted rows that an import has brought again, since an undo would double them. */
export async function purgeImportedAgain(
  database: Database,
  { id, sessionId }: { id: number; sessionId: string },
): Promise<void> {
  const { key } = sessionState(database, sessionId)
  const [found] = database
    .prepare(
      `SELECT json_group_array(seq) AS seqs FROM exchanges WHERE session_key = -:key
        AND fingerprint IN (SELECT fingerprint FROM exchanges WHERE session_key = :key AND import_id = :id)`,
    )
    .all({ key, id }) as [{ seqs: string }]
  const seqs: number[] = JSON.parse(found.seqs)
  for (let at = 0; at < seqs.length; at += SLICE_ROWS) {
    const only = seqs.slice(at, at + SLICE_ROWS)
    await removeAll(database, -key, { after: Math.min(...only) - 1, upTo: Math.max(...only), only })
  }
}

async function removeAll(
  database: Database,
  key: number,
  range: Range,
  signal?: { aborted: boolean },
): Promise<void> {
  for (let after: number | undefined = range.after; after !== undefined; await nextTurn())
    after = signal?.aborted ? undefined : removeSlice(database, key, { ...range, after })
}

interface Range {
  after: number
  upTo: number
  importId?: number
  only?: number[]
}

/** Gives the last sequence number removed, or nothing if none was left. Under a negated key, the session stays as it is. */
function removeSlice(
  database: Database,
  key: number,
  { after, upTo, importId, only }: Range,
): number | undefined {
  const chosen = `FROM exchanges WHERE session_key = :key AND seq > :after AND seq <= :upTo
    AND (:importId = 0 OR import_id = :importId)
    AND (:only = '' OR seq IN (SELECT value FROM json_each(:only)))`
  const range = { key, after, upTo, importId: importId ?? 0, only: only ? JSON.stringify(only) : '' }
  return inTransaction(database, () => {
    const [{ last, count }] = database
      .prepare(
        `SELECT max(seq) AS last, count(*) AS count FROM (SELECT seq ${chosen} ORDER BY seq LIMIT ${SLICE_ROWS})`,
      )
      .all(range) as [{ last: number; count: number }]
    if (count === 0) return undefined
    const slice = { ...range, upTo: last }
    database
      .prepare(
        `DELETE FROM exchange_contents WHERE id IN (SELECT ${contentId(Math.abs(key), 0)} + seq ${chosen})`,
      )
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
