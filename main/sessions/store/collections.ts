// The Postman collections of a session. They are kept, because their files may be gone when a variable changes.
import type { ImportedCollection } from '../../../shared/calls/imports'
import { WharfError } from '../../../shared/errors'
import type { CollectionSource } from '../../../shared/traffic-files'
import type { Database } from '../../base/database'

/** Exchanges of one import, with `after < seq <= upTo`. */
export interface ImportedRange {
  importId: number
  after: number
  upTo: number
}

export interface StoredCollection extends ImportedCollection {
  range: ImportedRange
}

export function saveCollection(
  database: Database,
  sessionId: string,
  { name, variables, text }: CollectionSource,
  { importId, after, upTo }: ImportedRange,
): void {
  database
    .prepare(
      `INSERT INTO collections (session_id, import_id, after_seq, last_seq, name, variables, text)
       VALUES (?, ?, ?, ?, ?, ?, ?)`,
    )
    .run([sessionId, importId, after, upTo, name, JSON.stringify(variables), text])
}

/** Newest first. One whose import is still running is left out. */
export function listCollections(database: Database, sessionId: string): StoredCollection[] {
  const rows = database
    .prepare(
      `SELECT id, name, variables, import_id AS importId, after_seq AS after, last_seq AS upTo FROM collections
       WHERE session_id = ? AND import_id NOT IN (SELECT id FROM running_imports) ORDER BY id DESC`,
    )
    .all([sessionId]) as (ImportedRange & { id: number; name: string; variables: string })[]
  return rows.map(({ id, name, variables, ...range }) => ({
    id,
    name,
    variables: JSON.parse(variables),
    range,
  }))
}

export function getCollection(database: Database, sessionId: string, id: number): StoredCollection {
  const collection = listCollections(database, sessionId).find((each) => each.id === id)
  if (!collection) throw new WharfError('not-found', 'That collection is no longer in this session.')
  return collection
}

export function collectionText(database: Database, id: number): string {
  const [row] = database.prepare('SELECT text FROM collections WHERE id = ?').all([id]) as { text: string }[]
  return row?.text ?? ''
}

/** A collection goes with the last of its exchanges, counting those whose deletion can still be undone. */
export function forgetEmptyCollections(database: Database, sessionId: string): void {
  database
    .prepare(
      `DELETE FROM collections WHERE session_id = ?1 AND NOT EXISTS (
         SELECT 1 FROM exchanges WHERE session_key IN (SELECT key FROM sessions WHERE id = ?1 UNION SELECT -key FROM sessions WHERE id = ?1)
           AND seq > after_seq AND seq <= collections.last_seq AND import_id = collections.import_id)`,
    )
    .run([sessionId])
}
