// Drift findings that the user has dismissed for good. They belong to the description, whatever the traffic.
import type { SpecSource } from '../../../shared/calls/review'
import { inTransaction, type Database } from '../../base/database'

const OF_SPEC = 'session_id IS ? AND location IS ?'

function ownerOf(spec: SpecSource): [sessionId: string | null, location: string | null] {
  return spec.kind === 'file' ? [null, spec.location] : [spec.sessionId, null]
}

export function dismissedFindings(database: Database, spec: SpecSource): string[] {
  const rows = database
    .prepare(`SELECT finding_id AS id FROM drift_dismissals WHERE ${OF_SPEC}`)
    .all(ownerOf(spec))
  return (rows as { id: string }[]).map(({ id }) => id)
}

export function setDismissed(
  database: Database,
  spec: SpecSource,
  ids: readonly string[],
  isDismissed: boolean,
): void {
  inTransaction(database, () => {
    const remove = database.prepare(`DELETE FROM drift_dismissals WHERE ${OF_SPEC} AND finding_id = ?`)
    const insert = database.prepare(
      'INSERT INTO drift_dismissals (session_id, location, finding_id) VALUES (?, ?, ?)',
    )
    for (const id of ids) {
      remove.run([...ownerOf(spec), id])
      if (isDismissed) insert.run([...ownerOf(spec), id])
    }
  })
}
