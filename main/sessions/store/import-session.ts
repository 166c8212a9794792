// An import from its beginning to its end or undoing. The caller says on which thread the files are read.
import type { ImportReport } from '../../../shared/calls/imports'
import { plural } from '../../../shared/format'
import { splitLocation } from '../../../shared/location'
import type { Database } from '../../base/database'
import { saveReport } from './reports'
import { beginImport, endImport, undoImport, type RunningImport } from './running-imports'

export interface ImportArguments {
  locations: string[]
  sessionId?: string
  variables?: Record<string, string>
  reopen?: boolean
  /** For a new session. */
  name?: string
}

/** Finds or makes the session. */
export async function openImport(
  database: Database,
  home: string,
  args: ImportArguments,
): Promise<RunningImport> {
  const { locations, sessionId, variables, reopen, name = sessionNameFor(locations) } = args
  if (sessionId) return beginImport(database, { sessionId })
  if (!reopen) return beginImport(database, { name })
  const { originOf, sessionFrom, setOrigin } = await import('./origins')
  const origin = await originOf(locations, variables, home)
  const earlier = origin && sessionFrom(database, origin)
  const running = beginImport(database, earlier ? { sessionId: earlier } : { name })
  if (origin) setOrigin(database, running.sessionId, origin)
  return running
}

/** Stores the report of `read`, or leaves the session as it was if that fails. */
export async function completeImport(
  database: Database,
  running: RunningImport,
  locations: readonly string[],
  read: () => Promise<ImportReport>,
): Promise<ImportReport> {
  try {
    const report = await read()
    saveReport(database, describeFiles(locations), report)
    endImport(database, running)
    return report
  } catch (thrown) {
    await undoImport(database, running)
    throw thrown
  }
}

/** Such as `shop.har`, or `3 files`. */
export function describeFiles(locations: readonly string[]): string {
  return locations.length === 1 ? nameOf(locations[0]!) : plural(locations.length, 'file')
}

/** `/tmp/shop.har.gz` gives `shop`. */
function sessionNameFor(locations: string[]): string {
  const first =
    locations.find((location) => !/postman_(?:environment|globals)/.test(location)) ?? locations[0]!
  const name = nameOf(first).replace(/(?:\.(?:har|json|ndjson|jsonl|postman_collection|gz|zst|zip))+$/i, '')
  return (first !== '-' && name.slice(0, 200)) || 'Import'
}

function nameOf(location: string): string {
  return splitLocation(location).name || location
}
