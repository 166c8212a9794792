import type { ImportReport } from '../../../shared/calls/imports'
import { WharfError } from '../../../shared/errors'
import { formatCount, plural } from '../../../shared/format'
import { IMPORT_CANCELLED } from '../../../shared/traffic-files'
import type { Database } from '../../base/database'
import { wharfHome } from '../../base/paths'
import { withDatabase } from '../../base/with-database'
import { importFiles, type ImportRequest } from '../../sessions/store/import-files'
import { completeImport, openImport } from '../../sessions/store/import-session'
import { purgeDiscarded } from '../../sessions/store/removal'
import { getSession, listSessions } from '../../sessions/store/sessions'
import { interruptSignal, print, printError, printJson, printNote, printWarning } from '../terminal'
import { ReadingReport, showReadingProgress } from '../traffic/reading'

export interface ImportFlags {
  name?: string
  var?: Record<string, string>
  json?: boolean
}

/** `wharf sessions import`. It prints the session's id, and exits with 1 if a file could not be read. */
export async function runImport(
  locations: string[],
  { name, var: variables, json }: ImportFlags,
): Promise<void> {
  if (name?.trim() === '') throw new WharfError('usage', '--name cannot be empty.')
  const home = wharfHome()
  const signal = interruptSignal()
  await withDatabase(home, async (database) => {
    const sessionId = listSessions(database).find((session) => session.name === name)?.id
    const running = await openImport(database, home, { locations, sessionId, name })
    const report = await importOnTerminal(database, { running, locations, variables }, signal)
    const session = getSession(database, report.sessionId)
    if (report.files.some(({ state }) => state === 'failed')) process.exitCode = 1
    if (json) return printJson({ name: session.name, ...report })
    printFaults(report)
    const repeated =
      report.repeated > 0 ? `, leaving out ${formatCount(report.repeated)} that it had already` : ''
    printNote(`Added ${plural(report.added, 'exchange')} to "${session.name}"${repeated}.`)
    print(session.id)
  })
}

export function importOnTerminal(
  database: Database,
  request: ImportRequest,
  signal: AbortSignal,
): Promise<ImportReport> {
  return completeImport(database, request.running, request.locations, () =>
    importFiles(database, request, {
      home: wharfHome(),
      signal,
      onProgress: ({ done, total }) => showReadingProgress(done, total),
    }),
  ).catch(async (thrown: unknown) => {
    await purgeDiscarded(database)
    throw signal.aborted ? new WharfError('cancelled', IMPORT_CANCELLED) : thrown
  })
}

export function printFaults({ files, warnings, skipped, skippedCount, unresolved }: ImportReport): void {
  const reading = new ReadingReport()
  for (const file of files) {
    if (file.state === 'failed') printError(file.reason)
    else reading.options.onFile?.(file)
  }
  for (const message of warnings) reading.options.onWarning?.(message)
  for (const message of skipped) reading.options.onSkip?.(message)
  reading.skipped = skippedCount
  reading.printUnlisted()
  if (unresolved.length > 0)
    printWarning(`These Postman variables have no value: ${unresolved.join(', ')}. Set them with --var.`)
}
