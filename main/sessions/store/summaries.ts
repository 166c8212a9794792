import { createKnownSecrets, learnSecrets } from '../../../shared/secrets'
import type { Database } from '../../base/database'
import { wharfVersion } from '../../base/paths'
import { parseSummary, redact, serialiseSummary, type Summary } from '../../inference'
import { FOLD_REVISION } from '../../inference/summary/serialise'
import { getExchange } from './exchanges'

const CACHE = ''

/**
 * Stores the summary of traffic that is not itself stored, in place of the earlier one of that `part`.
 * It is redacted first, so no value reaches the disk. That takes as long as `resolve`: use a worker thread.
 */
export function savePrivateSummary(
  database: Database,
  sessionId: string,
  part: string,
  summary: Summary,
): void {
  database
    .prepare(
      `INSERT INTO summaries VALUES (?, ?, 1, ?)
       ON CONFLICT DO UPDATE SET revision = revision + 1, data = excluded.data`,
    )
    .run([sessionId, `capture ${part}`, serialiseSummary(redact(summary))])
}

/** Changes whenever a private summary of the session is written. '' when it has none. */
export function privateSummariesRevision(database: Database, sessionId: string): string {
  const select = 'SELECT part, revision FROM summaries WHERE session_id = ? AND part <> ? ORDER BY part'
  const rows = database.prepare(select).all([sessionId, CACHE])
  return rows.length > 0 ? JSON.stringify(rows) : ''
}

export function loadPrivateSummaries(database: Database, sessionId: string): Summary[] {
  const rows = database
    .prepare('SELECT data FROM summaries WHERE session_id = ? AND part <> ?')
    .all([sessionId, CACHE])
  return (rows as { data: string }[]).map(({ data }) => parseSummary(data))
}

/** The summary of a session's stored exchanges up to `lastSeq`. */
export interface Folded {
  summary: Summary
  lastSeq: number
  /** As in `SessionState`. */
  removals: number
  /** The exchanges that showed a new secret. A cache has no list of secrets, so they are read from these again. */
  secretSeqs: number[]
}

/**
 * Saves the next start from folding a large session again. It is stored uncleaned, so that it goes on as a fresh
 * summary would. It holds nothing that the session's exchanges do not, and is dropped when they change.
 */
export function cacheFolded(
  database: Database,
  sessionId: string,
  { summary, lastSeq, removals, secretSeqs }: Folded,
): void {
  const revision = JSON.stringify({
    lastSeq,
    removals,
    secretSeqs,
    names: summary.secrets?.names,
    wharf: wharfVersion(),
    fold: FOLD_REVISION,
  })
  database
    .prepare(
      'INSERT OR REPLACE INTO summaries SELECT id, ?, ?, ? FROM sessions WHERE id = ? AND removals = ?',
    )
    .run([CACHE, revision, serialiseSummary({ ...summary, secrets: undefined }), sessionId, removals])
}

/** A cache is of no use after a removal, or to another version of Wharf, which may fold differently. */
export function loadFolded(database: Database, sessionId: string, removals: number): Folded | undefined {
  const select = 'SELECT revision, data FROM summaries WHERE session_id = ? AND part = ?'
  const [row] = database.prepare(select).all([sessionId, CACHE]) as { revision: string; data: string }[]
  if (!row) return undefined
  const made = JSON.parse(row.revision)
  if (made.removals === removals && made.wharf === wharfVersion() && made.fold === FOLD_REVISION) {
    try {
      const { lastSeq, secretSeqs, names } = made
      const secrets = createKnownSecrets(names)
      for (const seq of secretSeqs) learnSecrets(secrets, getExchange(database, sessionId, seq))
      return { summary: { ...parseSummary(row.data), secrets }, lastSeq, removals, secretSeqs }
    } catch {
      // The exchanges are all there, so a damaged cache costs only time.
    }
  }
  dropFolded(database, sessionId)
  return undefined
}

export function dropFolded(database: Database, sessionId: string): void {
  database.prepare('DELETE FROM summaries WHERE session_id = ? AND part = ?').run([sessionId, CACHE])
}
