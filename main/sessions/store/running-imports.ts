// An import stores its rows as it goes, so that they show at once. These records let it be undone.
import { inTransaction, type Database } from '../../base/database'
import { isProcessRunning } from '../../base/processes'
import type { StoredCollection } from './collections'
import { removeExchanges } from './removal'
import { createSession, deleteSession, freeSessionName, getSession, listSessions } from './sessions'

export interface RunningImport {
  id: number
  sessionId: string
  madeSession: boolean
  /** A collection of the session that this import reads again. Its old exchanges go once that has succeeded. */
  replaces?: StoredCollection
}

/** Begins an import into a session, or into a new one of the given name. */
export function beginImport(
  database: Database,
  into: { sessionId: string } | { name: string },
): RunningImport {
  return inTransaction(database, () => {
    const madeSession = 'name' in into
    const { id: sessionId } = madeSession
      ? createSession(database, freeSessionName(database, into.name))
      : getSession(database, into.sessionId)
    const { lastInsertRowid } = database
      .prepare('INSERT INTO running_imports (session_id, made_session, pid) VALUES (?, ?, ?)')
      .run(sessionId, Number(madeSession), process.pid)
    return { id: Number(lastInsertRowid), sessionId, madeSession }
  })
}

export function endImport(database: Database, { id }: RunningImport): void {
  database.prepare('DELETE FROM running_imports WHERE id = ?').run([id])
}

/** Leaves things as they were before the import began. What was recorded, imported or edited meanwhile stays. */
export async function undoImport(database: Database, running: RunningImport): Promise<void> {
  const { id, sessionId, madeSession } = running
  if (!listSessions(database).some((session) => session.id === sessionId)) return
  if (madeSession && !isShared(database, running)) return deleteSession(database, sessionId)
  await removeExchanges(database, sessionId, { importId: id })
  endImport(database, running)
}

function isShared(database: Database, { id, sessionId }: RunningImport): boolean {
  const others = database.prepare(`
    SELECT 1 FROM running_imports WHERE session_id = :sessionId AND id != :id
    UNION ALL
    SELECT 1 FROM captures WHERE session_id = :sessionId
    UNION ALL
    SELECT 1 FROM specs WHERE session_id = :sessionId AND (generated IS NOT NULL OR file_location IS NOT NULL)
    UNION ALL
    SELECT 1 FROM exchanges WHERE session_key = (SELECT key FROM sessions WHERE id = :sessionId) AND import_id IS NOT :id
    LIMIT 1`)
  return others.all({ id, sessionId }).length > 0
}

/** Imports whose process was killed before it could finish or undo them. */
export function abandonedImports(database: Database): RunningImport[] {
  const rows = database
    .prepare('SELECT id, session_id AS sessionId, made_session AS made, pid FROM running_imports')
    .all() as { id: number; sessionId: string; made: number; pid: number }[]
  return rows
    .filter(({ pid }) => !isProcessRunning(pid))
    .map(({ id, sessionId, made }) => ({ id, sessionId, madeSession: made === 1 }))
}
