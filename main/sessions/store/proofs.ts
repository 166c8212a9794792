import { mergeProofs, type Proofs } from '../../../shared/proofs'
import { inTransaction, type Database } from '../../base/database'
import { sessionState } from './sessions'

export function storedProofs(database: Database, sessionId: string): Proofs | undefined {
  const [row] = database.prepare('SELECT json FROM proofs WHERE session_id = ?').all([sessionId])
  return row ? JSON.parse((row as { json: string }).json) : undefined
}

/** They replace earlier proofs of the same claims. */
export function storeProofs(database: Database, sessionId: string, proofs: Proofs): void {
  inTransaction(database, () => {
    // Fails in plain words if the session is gone.
    sessionState(database, sessionId)
    const json = JSON.stringify(mergeProofs(storedProofs(database, sessionId), proofs))
    database.prepare('INSERT OR REPLACE INTO proofs (session_id, json) VALUES (?, ?)').run([sessionId, json])
  })
}

export function removeProofs(database: Database, sessionId: string): void {
  database.prepare('DELETE FROM proofs WHERE session_id = ?').run([sessionId])
}
