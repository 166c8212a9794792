// An import from its beginning to its end or undoing. The caller says on which thread the files are read.
import type { ImportReport, VariableChange } from '../../../shared/calls/imports'
import { plural } from '../../../shared/format'
import { splitLocation } from '../../../shared/location'
import type { Database } from '../../base/database'
import { getCollection } from './collections'
import type { ImportRequest } from './import-files'
import { purgeImportedAgain, removeExchanges } from './removal'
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

/** Finds or makes the session. For `reopen`, `holdsFiles` tells whether a session has all that the files hold. */
export async function openImport(
  database: Database,
  home: string,
  args: ImportArguments,
  holdsFiles?: (sessionId: string) => Promise<boolean>,
): Promise<RunningImport> {
  const { locations, sessionId, variables, reopen, name = sessionNameFor(locations) } = args
  if (sessionId) return beginImport(database, { sessionId })
  if (!reopen) return beginImport(database, { name })
  const { originOf, sessionsFrom, setOrigin } = await import('./origins')
  const origin = await originOf(locations, variables, home)
  // Even of the same file, rows may have been deleted, or an earlier version may have read it differently.
  for (const earlier of origin ? sessionsFrom(database, origin) : [])
    if (await holdsFiles?.(earlier)) return beginImport(database, { sessionId: earlier })
  const running = beginImport(database, { name })
  if (origin) setOrigin(database, running.sessionId, origin)
  return running
}

/** Begins to read a session's collection again. An empty value takes the one that was given away. */
export function openVariableChange(
  database: Database,
  { sessionId, collectionId, variables: changes }: VariableChange,
): ImportRequest {
  const replaces = getCollection(database, sessionId, collectionId)
  const values = new Map(replaces.variables.map(({ name, value }) => [name, value ?? '']))
  for (const [name, value] of Object.entries(changes)) values.set(name, value)
  return {
    running: { ...beginImport(database, { sessionId }), replaces },
    locations: [replaces.name],
    variables: Object.fromEntries([...values].filter(([, value]) => value !== '')),
  }
}

/** Stores the report of `read`, or leaves the session as it was if that fails. */
export async function completeImport(
  database: Database,
  running: RunningImport,
  locations: readonly string[],
  read: () => Promise<ImportReport>,
): Promise<ImportReport> {
  let report: ImportReport
  try {
    report = await read()
    saveReport(database, describeFiles(locations), report)
    endImport(database, running)
  } catch (thrown) {
    await undoImport(database, running)
    throw thrown
  }
  await purgeImportedAgain(database, running)
  if (running.replaces) {
    await removeExchanges(database, running.sessionId, running.replaces.range)
    // Opening the file again with its first values must not mix them back in.
    const { setOrigin } = await import('./origins')
    setOrigin(database, running.sessionId, null)
  }
  return report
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
