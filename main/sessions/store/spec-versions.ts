// Earlier versions of a session's description.
import { createHash } from 'node:crypto'
import { gunzipSync, gzipSync } from 'node:zlib'
import type { EarlierVersion } from '../../../shared/calls/spec'
import { WharfError } from '../../../shared/errors'
import type { Masker } from '../../../shared/secrets'
import type { Database } from '../../base/database'
import { findLearning, type Learning } from './specs'

/** For each file. */
const MAX_KEPT = 100
/** The limit for each label, so that hours of live traffic do not evict all other versions. */
const MAX_KEPT_ALIKE = 30

export interface VersionReason {
  label: string
  /** For frequent events: no version is kept this soon after another with the same label. */
  pauseMs?: number
}

export function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('base64url')
}

export function keepVersion(
  database: Database,
  sessionId: string,
  text: string,
  { label, pauseMs = 0, file }: VersionReason & { file?: string },
): void {
  const previous = listVersions(database, sessionId, file).find((version) => version.label === label)
  if (previous && Date.now() - Date.parse(previous.savedAt) < pauseMs) return
  const hash = hashOf(text)
  const newest =
    'SELECT text_hash AS hash FROM spec_versions WHERE session_id = ? AND file IS ? ORDER BY id DESC LIMIT 1'
  if ((database.prepare(newest).all([sessionId, file ?? null]) as { hash: string }[])[0]?.hash === hash)
    return
  const learning = JSON.stringify(findLearning(database, sessionId))
  database
    .prepare(
      `INSERT INTO spec_versions (session_id, file, saved_at, label, text_hash, packed_text, packed_learning)
       VALUES (?, ?, ?, ?, ?, ?, ?)`,
    )
    .run([sessionId, file ?? null, new Date().toISOString(), label, hash, packed(text), packed(learning)])
  const drop = (version?: EarlierVersion): unknown =>
    version && database.prepare('DELETE FROM spec_versions WHERE id = ?').run([version.id])
  drop(listVersions(database, sessionId, file).filter((version) => version.label === label)[MAX_KEPT_ALIKE])
  drop(listVersions(database, sessionId, file)[MAX_KEPT])
}

/** Of the part at `file`, or else of the main file. */
export function listVersions(database: Database, sessionId: string, file?: string): EarlierVersion[] {
  const select =
    'SELECT id, saved_at AS savedAt, label FROM spec_versions WHERE session_id = ? AND file IS ? ORDER BY id DESC'
  return database.prepare(select).all([sessionId, file ?? null]) as EarlierVersion[]
}

export function getVersion(
  database: Database,
  sessionId: string,
  id: number,
): { text: string; file?: string } {
  const select = 'SELECT packed_text AS packed, file FROM spec_versions WHERE session_id = ? AND id = ?'
  const [row] = database.prepare(select).all([sessionId, id]) as { packed: string; file: string | null }[]
  if (!row) throw new WharfError('not-found', 'That version is no longer kept.')
  return { text: unpacked(row.packed), file: row.file ?? undefined }
}

/** The newest version with this text. */
export function findVersion(
  database: Database,
  sessionId: string,
  text: string,
  file?: string,
): number | undefined {
  const select =
    'SELECT max(id) AS id FROM spec_versions WHERE session_id = ? AND file IS ? AND text_hash = ?'
  const [row] = database.prepare(select).all([sessionId, file ?? null, hashOf(text)]) as {
    id: number | null
  }[]
  return row!.id ?? undefined
}

export function learningOfVersion(database: Database, sessionId: string, id: number): Learning | undefined {
  const select = 'SELECT packed_learning AS learning FROM spec_versions WHERE session_id = ? AND id = ?'
  const [row] = database.prepare(select).all([sessionId, id]) as { learning: string | null }[]
  return row?.learning ? JSON.parse(unpacked(row.learning)) : undefined
}

/** Takes secrets out of the versions kept since a time, if it was traffic that put them there. */
export function mendVersions(database: Database, sessionId: string, since: string, masker: Masker): void {
  const select = 'SELECT id FROM spec_versions WHERE session_id = ? AND saved_at >= ?'
  const update = 'UPDATE spec_versions SET text_hash = ?, packed_text = ?, packed_learning = ? WHERE id = ?'
  for (const { id } of database.prepare(select).all([sessionId, since]) as { id: number }[]) {
    const learning = JSON.stringify(learningOfVersion(database, sessionId, id) ?? {})
    const mended = masker.mend(learning)
    if (mended === learning) continue
    const text = masker.maskKnown(getVersion(database, sessionId, id).text)
    database.prepare(update).run([hashOf(text), packed(text), packed(mended), id])
  }
}

function packed(text: string): string {
  return gzipSync(text, { level: 1 }).toString('base64')
}

function unpacked(text: string): string {
  return gunzipSync(Buffer.from(text, 'base64')).toString()
}
