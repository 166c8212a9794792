import type { SpecVersion } from '../../../shared/calls/spec'
import type { Database } from '../../base/database'
import { startOfTopField } from '../../openapi/document/top-fields'
import { findParts, type StoredParts } from './spec-parts'

/** A row of the table `specs`. */
export interface SpecRow {
  /** Rises when the text of any of its files changes. */
  revision: number
  text: string
  generated: string | null
  lineage: string | null
  mergeKey: string | null
  clashCount: number
  fileLocation: string | null
  fileVersion: string | null
  fileText: string | null
  wentBackTo: number | null
}

export interface StoredSpec extends SpecRow {
  parts: StoredParts
}

const COLUMNS: Record<keyof SpecRow, string> = {
  revision: 'revision',
  text: 'text',
  generated: 'generated',
  lineage: 'lineage',
  mergeKey: 'merge_key',
  clashCount: 'clash_count',
  fileLocation: 'file_location',
  fileVersion: 'file_version',
  fileText: 'file_text',
  wentBackTo: 'went_back_to',
}

// SQLite's text ends at a zero character, which a pasted text may hold. JSON has none.
const TEXTS = new Set(['text', 'generated', 'fileText'])

export function findSpec(database: Database, sessionId: string): StoredSpec | undefined {
  const columns = Object.entries(COLUMNS).map(([field, column]) => `${column} AS ${field}`)
  const [row] = database
    .prepare(`SELECT ${columns} FROM specs WHERE session_id = ?`)
    .all([sessionId]) as Record<string, unknown>[]
  for (const field of TEXTS) if (typeof row?.[field] === 'string') row[field] = JSON.parse(row[field])
  return row && { ...(row as unknown as SpecRow), parts: findParts(database, sessionId) }
}

/** What the last merge with traffic left for the next. */
export type Learning = Pick<SpecRow, 'generated' | 'lineage'>

/** While nothing is edited, the text itself is what traffic gave. */
export function findLearning(database: Database, sessionId: string): Learning {
  const select = 'SELECT coalesce(generated, text) AS generated, lineage FROM specs WHERE session_id = ?'
  const [row] = database.prepare(select).all([sessionId]) as { generated: string; lineage: string | null }[]
  return { generated: JSON.parse(row!.generated), lineage: row!.lineage }
}

/** Whether a row is still `spec`, without reading its texts: they never change alone. */
export function isStoredAs(database: Database, sessionId: string, spec: StoredSpec): boolean {
  const fields = ['revision', 'mergeKey', 'clashCount', 'fileLocation', 'fileVersion', 'wentBackTo'] as const
  const conditions = fields.map((field) => `${COLUMNS[field]} IS ?`).join(' AND ')
  const select = database.prepare(`SELECT 1 FROM specs WHERE session_id = ? AND ${conditions}`)
  return select.all([sessionId, ...fields.map((field) => spec[field])]).length > 0
}

export function revisionOf(database: Database, sessionId: string): number | undefined {
  const [row] = database.prepare('SELECT revision FROM specs WHERE session_id = ?').all([sessionId])
  return (row as { revision: number } | undefined)?.revision
}

/** Does nothing if the session has a description already. */
export function createSpec(database: Database, sessionId: string, text: string): void {
  database
    .prepare('INSERT OR IGNORE INTO specs (session_id, revision, clash_count, text) VALUES (?, 1, 0, ?)')
    .run([sessionId, JSON.stringify(text)])
}

export function updateSpec(database: Database, sessionId: string, change: Partial<SpecRow>): void {
  const fields = Object.entries(change)
  const assignments = fields.map(([field]) => `${COLUMNS[field as keyof SpecRow]} = ?`)
  const values = fields.map(([field, value]) =>
    TEXTS.has(field) && value !== null ? JSON.stringify(value) : value,
  )
  database.prepare(`UPDATE specs SET ${assignments} WHERE session_id = ?`).run([...values, sessionId])
}

export function linkedLocationOf(database: Database, sessionId: string): string | undefined {
  const [row] = database
    .prepare('SELECT file_location AS location FROM specs WHERE session_id = ?')
    .all([sessionId])
  return (row as { location: string | null } | undefined)?.location ?? undefined
}

export function sessionLinkedTo(database: Database, location: string): string | undefined {
  const [row] = database.prepare('SELECT session_id AS id FROM specs WHERE file_location = ?').all([location])
  return (row as { id: string } | undefined)?.id
}

export function isEdited({ text, generated, lineage }: StoredSpec): boolean {
  return lineage !== null || (generated !== null && generated !== text)
}

export function isSaved({ text, fileText }: Pick<SpecRow, 'text' | 'fileText'>): boolean {
  return fileText !== null && withPlainBreaks(fileText) === text
}

/** The editor's lines end in `\n`, whatever the file has. */
export function withPlainBreaks(text: string): string {
  return text.replace(/\r\n?/g, '\n')
}

/** Without parsing, so that it works on a text that is half written. */
export function versionIn(text: string): SpecVersion {
  const declared = startOfTopField(text, 'openapi')
  // YAML may be indented as a whole, or stand between braces.
  const found =
    declared === undefined ? /\bopenapi["']?\s*:\s*["']?(3\.[012])/.exec(text) : /^(3\.[012])/.exec(declared)
  return (found?.[1] ?? '3.1') as SpecVersion
}

export function isSwagger(text: string): boolean {
  return (
    !startOfTopField(text, 'openapi')?.startsWith('3.') &&
    Boolean(startOfTopField(text, 'swagger')?.startsWith('2.0'))
  )
}

/** A text in the editor, and the file that its relative references start from. */
export interface EditorText {
  revision: number
  text: string
  location: string | null
  /** What the editor has of the other files, by location. */
  parts: Record<string, string>
}

export function editorText(spec: StoredSpec): EditorText {
  return { revision: spec.revision, text: spec.text, location: spec.fileLocation, parts: partTexts(spec) }
}

export function partTexts({ parts }: Pick<StoredSpec, 'parts'>): Record<string, string> {
  return Object.fromEntries(Object.entries(parts).map(([location, { text }]) => [location, text]))
}
