import { isDeepStrictEqual } from 'node:util'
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

/** One that is there already is not stored twice. It moves to the end, since the later of two wins. */
export function addCorrection(database: Database, sessionId: string, correction: Correction): number {
  return inTransaction(database, () => {
    // Fails in plain words if the session is gone.
    sessionState(database, sessionId)
    const json = JSON.stringify(correction)
    const stored = listCorrections(database, sessionId)
    const same = stored.filter((each) => isDeepStrictEqual(each.correction, JSON.parse(json)))
    const latest = same.at(-1) === stored.at(-1) ? same.pop() : undefined
    for (const { id } of same) removeCorrection(database, sessionId, id)
    if (latest) return latest.id
    const insert = database.prepare('INSERT INTO corrections (session_id, json) VALUES (?, ?)')
    return Number(insert.run([sessionId, json]).lastInsertRowid)
  })
}

export function removeCorrection(database: Database, sessionId: string, id: number): void {
  database.prepare('DELETE FROM corrections WHERE session_id = ? AND id = ?').run([sessionId, id])
}
