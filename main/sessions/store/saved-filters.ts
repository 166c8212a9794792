import type { SavedFilter } from '../../../shared/calls/traffic'
import type { Database } from '../../base/database'

export function listFilters(database: Database): SavedFilter[] {
  return database
    .prepare('SELECT name, filter FROM saved_filters ORDER BY name COLLATE NOCASE')
    .all() as SavedFilter[]
}

/** Takes the place of one with the same name. */
export function saveFilter(database: Database, { name, filter }: SavedFilter): void {
  database.prepare('INSERT OR REPLACE INTO saved_filters VALUES (?, ?)').run([name, filter])
}

export function deleteFilter(database: Database, name: string): void {
  database.prepare('DELETE FROM saved_filters WHERE name = ?').run([name])
}
