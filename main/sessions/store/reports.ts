import type { ImportReport, PastImport } from '../../../shared/calls/imports'
import { inTransaction, type Database } from '../../base/database'

const REPORTS_KEPT = 20

/**
 * Only the latest report of an import that added nothing is kept, so that reopening a file does not evict the
 * others.
 */
export function saveReport(database: Database, subject: string, report: ImportReport): void {
  const { sessionId } = report
  inTransaction(database, () => {
    if (report.added === 0)
      database
        .prepare(`DELETE FROM import_reports WHERE session_id = ? AND json ->> 'added' = 0`)
        .run([sessionId])
    database
      .prepare('INSERT INTO import_reports (session_id, imported_at, subject, json) VALUES (?, ?, ?, ?)')
      .run([sessionId, new Date().toISOString(), subject, JSON.stringify(report)])
    database
      .prepare(
        `DELETE FROM import_reports WHERE id IN
         (SELECT id FROM import_reports WHERE session_id = ? ORDER BY id DESC LIMIT -1 OFFSET ${REPORTS_KEPT})`,
      )
      .run([sessionId])
  })
}

/** Newest first. */
export function listReports(database: Database, sessionId: string): PastImport[] {
  const rows = database
    .prepare(
      'SELECT imported_at AS importedAt, subject, json FROM import_reports WHERE session_id = ? ORDER BY id DESC',
    )
    .all([sessionId]) as { importedAt: string; subject: string; json: string }[]
  return rows.map(({ importedAt, subject, json }) => ({ importedAt, subject, report: JSON.parse(json) }))
}
