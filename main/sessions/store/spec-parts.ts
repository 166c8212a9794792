// The other files of a description that is split over several. Each is called a part.
import type { Database } from '../../base/database'

export interface StoredPart {
  /** What the editor has. Its lines end in `\n`. */
  text: string
  /** The file, when it was last read or written. */
  fileText: string
  fileVersion: string | null
}

/** By location. */
export type StoredParts = Record<string, StoredPart>

/** Texts are stored as JSON, because SQLite's text ends at a zero character. */
export function findParts(database: Database, sessionId: string): StoredParts {
  const rows = database
    .prepare(
      `SELECT location, text, file_text AS fileText, file_version AS fileVersion
       FROM spec_parts WHERE session_id = ? ORDER BY location`,
    )
    .all([sessionId]) as (StoredPart & { location: string })[]
  return Object.fromEntries(
    rows.map(({ location, text, fileText, fileVersion }) => [
      location,
      { text: JSON.parse(text), fileText: JSON.parse(fileText), fileVersion },
    ]),
  )
}

export function putPart(database: Database, sessionId: string, location: string, part: StoredPart): void {
  database
    .prepare(
      'INSERT OR REPLACE INTO spec_parts (session_id, location, file_version, text, file_text) VALUES (?, ?, ?, ?, ?)',
    )
    .run([sessionId, location, part.fileVersion, JSON.stringify(part.text), JSON.stringify(part.fileText)])
}

export function deletePart(database: Database, sessionId: string, location: string): void {
  database.prepare('DELETE FROM spec_parts WHERE session_id = ? AND location = ?').run([sessionId, location])
}
