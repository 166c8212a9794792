// A session remembers which files it was made from, so that opening them again leads back to it.
import { createHash } from 'node:crypto'
import type { Database } from '../../base/database'
import { ByteWindow } from '../../traffic/read/byte-window'
import { InputFinder } from '../../traffic/read/input-files'

const SAMPLED_FILES = 10
const SAMPLED_BYTES = 256 * 1024

/**
 * A hash that is the same for files of the same sizes and beginnings, whatever they are called, and nothing for a
 * pipe. It reads little, so that the rows of a large import show at once.
 */
export async function originOf(
  locations: string[],
  variables: object | undefined,
  home: string,
): Promise<string | undefined> {
  const finder = new InputFinder({ home })
  try {
    const files = (await finder.filesOfAll(locations)).filter(({ obstacle }) => !obstacle)
    if (files.some(({ size }) => size === undefined)) return undefined
    const hash = createHash('sha256').update(JSON.stringify([variables ?? {}, files.map(({ size }) => size)]))
    for (const file of files.slice(0, SAMPLED_FILES)) {
      const window = new ByteWindow(await file.open())
      hash.update(await window.ahead(SAMPLED_BYTES).finally(() => window.close()))
    }
    return hash.digest('hex')
  } finally {
    await finder.close()
  }
}

/** Newest first. */
export function sessionsFrom(database: Database, origin: string): string[] {
  const finished =
    'SELECT id FROM sessions WHERE origin = ? AND id NOT IN (SELECT session_id FROM running_imports)'
  const sessions = database.prepare(`${finished} ORDER BY key DESC`).all([origin]) as { id: string }[]
  return sessions.map(({ id }) => id)
}

export function setOrigin(database: Database, sessionId: string, origin: string | null): void {
  database.prepare('UPDATE sessions SET origin = ? WHERE id = ?').run(origin, sessionId)
}
