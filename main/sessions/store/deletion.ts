// Deleting exchanges so that it can be undone. A deleted row stays in `exchanges` under the negated session key,
// where no list finds it. Its content stays in place, so a running capture still takes secrets out of it.
import { setImmediate as nextTurn } from 'node:timers/promises'
import { inTransaction, type Database } from '../../base/database'
import { sessionState } from './sessions'
import { dropFolded } from './summaries'

/** Neither this thread nor another writer waits for long. */
const SLICE_ROWS = 5000

/** Gives the rows that it deleted, which leaves out those that were not stored. */
export function deleteExchanges(
  database: Database,
  sessionId: string,
  seqs: readonly number[],
): Promise<number[]> {
  return move(database, sessionId, seqs, -1)
}

/** Gives the rows that came back, each in its old place. Those that `purgeDeleted` has removed cannot. */
export function restoreExchanges(
  database: Database,
  sessionId: string,
  seqs: readonly number[],
): Promise<number[]> {
  return move(database, sessionId, seqs, 1)
}

async function move(
  database: Database,
  sessionId: string,
  seqs: readonly number[],
  sign: 1 | -1,
): Promise<number[]> {
  const moved: number[][] = []
  for (let at = 0; at < seqs.length; at += SLICE_ROWS) {
    moved.push(
      inTransaction(database, () => moveSlice(database, sessionId, seqs.slice(at, at + SLICE_ROWS), sign)),
    )
    await nextTurn()
  }
  return moved.flat()
}

function moveSlice(database: Database, sessionId: string, seqs: number[], sign: 1 | -1): number[] {
  const { key } = sessionState(database, sessionId)
  const rows = database
    .prepare(
      `UPDATE exchanges SET session_key = -session_key
      WHERE session_key = ? AND seq IN (SELECT value FROM json_each(?)) RETURNING seq`,
    )
    .all([-sign * key, JSON.stringify(seqs)]) as { seq: number }[]
  if (rows.length === 0) return []
  database
    .prepare(
      'UPDATE sessions SET exchange_count = exchange_count + ?, removals = removals + 1, deleted_by_pid = ? WHERE key = ?',
    )
    .run([sign * rows.length, process.pid, key])
  dropFolded(database, sessionId)
  return rows.map(({ seq }) => seq)
}
