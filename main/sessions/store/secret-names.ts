import { inTransaction, type Database } from '../../base/database'
import { sessionState } from './sessions'

/** Oldest first. */
export function listSecretNames(database: Database, sessionId: string): string[] {
  const select = database.prepare('SELECT name FROM secret_names WHERE session_id = ? ORDER BY rowid')
  return (select.all([sessionId]) as { name: string }[]).map(({ name }) => name)
}

export function setSecretNames(
  database: Database,
  sessionId: string,
  names: readonly string[],
  isSecret: boolean,
): void {
  inTransaction(database, () => {
    // Fails in plain words if the session is gone.
    sessionState(database, sessionId)
    const change = database.prepare(
      isSecret
        ? 'INSERT OR IGNORE INTO secret_names (session_id, name) VALUES (?, ?)'
        : 'DELETE FROM secret_names WHERE session_id = ? AND name = ?',
    )
    for (const name of names) change.run([sessionId, name])
  })
}
