import type { Correction, EndpointList } from '../../../shared/calls/endpoints'
import { inTransaction, type Database } from '../../base/database'
import { sessionState } from './sessions'

/** Oldest first. */
export function listCorrections(database: Database, sessionId: string): EndpointList['corrections'] {
  const rows = database
    .prepare('SELECT id, json FROM corrections WHERE session_id = ? ORDER BY id')
    .all([sessionId])
  return (rows as { id: number; json: string }[]).map(({ id, json }) => ({
    id,
    correction: JSON.parse(json),
  }))
}

export function addCorrection(database: Database, sessionId: string, correction: Correction): number {
  return inTransaction(database, () => {
    // Fails in plain words if the session is gone.
    sessionState(database, sessionId)
    const insert = database.prepare('INSERT INTO corrections (session_id, json) VALUES (?, ?)')
    return Number(insert.run([sessionId, JSON.stringify(correction)]).lastInsertRowid)
  })
}

export function removeCorrection(database: Database, sessionId: string, id: number): void {
  database.prepare('DELETE FROM corrections WHERE session_id = ? AND id = ?').run([sessionId, id])
}
