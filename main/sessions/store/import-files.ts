import { Readable } from 'node:stream'
import type { ImportReport } from '../../../shared/calls/imports'
import type { Progress } from '../../../shared/calls/jobs'
import { joinErrors, toWharfError, WharfError } from '../../../shared/errors'
import type { ApiMetadata, Exchange } from '../../../shared/exchange'
import { plural } from '../../../shared/format'
import { splitLocation } from '../../../shared/location'
import type { Database } from '../../base/database'
import type { Input } from '../../traffic/read/input-files'
import { readExchanges } from '../../traffic/read/read-inputs'
import { collectionText, saveCollection, type StoredCollection } from './collections'
import { appendRows, toRow } from './exchanges'
import { knownExchanges, serialise } from './known-exchanges'
import type { RunningImport } from './running-imports'
import { sessionMetadata, sessionState, setSessionMetadata } from './sessions'
import type { WorkContext } from './work-context'

export interface ImportRequest {
  running: RunningImport
  locations: string[]
  variables?: Record<string, string>
}

/** A report lists this many warnings, and as many skipped entries. */
const MAX_LISTED = 1000

/** Reads files into a session. If it throws, the caller undoes the import. */
export async function importFiles(
  database: Database,
  request: ImportRequest,
  context: WorkContext,
): Promise<ImportReport> {
  const shorten = nameShortener(request.locations)
  try {
    const report = await readIntoSession(database, request, context)
    return {
      ...report,
      files: report.files.map((file) => ({
        ...file,
        name: shorten(file.name),
        ...('reason' in file && { reason: shorten(file.reason) }),
      })),
      warnings: report.warnings.map(shorten),
      skipped: report.skipped.map(shorten),
    }
  } catch (thrown) {
    const { kind, message } = toWharfError(thrown)
    throw new WharfError(kind, shorten(message), { cause: thrown })
  }
}

/** The user has just chosen the files, and in a browser their folder is only where the uploads went. */
function nameShortener(locations: string[]): (text: string) => string {
  const folders = new Set(locations.map((location) => splitLocation(location).parent))
  const [folder = ''] = folders
  return (text) => (folders.size === 1 && folder.length > 1 ? text.replaceAll(folder, '') : text)
}

async function readIntoSession(
  database: Database,
  { running, locations, variables }: ImportRequest,
  { home, signal, onProgress }: WorkContext,
): Promise<ImportReport> {
  const { sessionId, id: importId, replaces } = running
  const report: ImportReport = {
    sessionId,
    added: 0,
    repeated: 0,
    files: [],
    warnings: [],
    skipped: [],
    skippedCount: 0,
    unresolved: [],
  }
  const known = knownExchanges(database, sessionId, replaces?.range)
  const lastSeq = (): number => sessionState(database, sessionId).lastSeq
  let beforeFile = { seq: lastSeq(), added: 0 }
  let metadata: ApiMetadata = {}
  let bytes: Progress = { done: 0 }

  const store = (exchanges: Exchange[]): void => {
    const rows = exchanges.flatMap((exchange) => {
      const { json, fingerprint } = serialise(exchange)
      return known.add(fingerprint) ? [toRow(exchange, { json, importId, fingerprint })] : []
    })
    appendRows(database, sessionId, rows)
    report.added += rows.length
    report.repeated += exchanges.length - rows.length
  }

  const batches = readExchanges(replaces ? [storedInput(database, replaces)] : locations, {
    home,
    signal,
    keepGoing: true,
    postman: { variables },
    onUnresolved: (names) => (report.unresolved = [...new Set([...report.unresolved, ...names])]),
    onProgress: (done, total) => (bytes = { done, total }),
    onMetadata: (found) => (metadata = { ...found, ...metadata }),
    onWarning: (message) => report.warnings.length < MAX_LISTED && report.warnings.push(message),
    onSkip: (message) => report.skippedCount++ < MAX_LISTED && report.skipped.push(message),
    onCollection(source) {
      if (report.added === beforeFile.added || source.variables.length === 0) return
      const name = replaces?.name ?? splitLocation(source.name).name
      saveCollection(
        database,
        sessionId,
        { ...source, name },
        { importId, after: beforeFile.seq, upTo: lastSeq() },
      )
    },
    onFile(outcome) {
      report.files.push(outcome)
      known.endFile()
      beforeFile = { seq: lastSeq(), added: report.added }
    },
  })
  for await (const exchanges of batches) {
    // Emptied, because the reader holds on to the list while it parses the next.
    store(exchanges.splice(0))
    onProgress({ ...bytes, detail: plural(report.added, 'exchange') })
  }
  if (report.added + report.repeated === 0) throw nothingImported(report)
  setSessionMetadata(database, sessionId, { ...metadata, ...sessionMetadata(database, sessionId) })
  return report
}

function storedInput(database: Database, { id, name }: StoredCollection): Input {
  return { name, bytes: Readable.from([Buffer.from(collectionText(database, id))]) }
}

function nothingImported({ files, skipped, skippedCount, warnings }: ImportReport): unknown {
  const more = skippedCount > 1 ? ` (and ${plural(skippedCount - 1, 'more entry', 'more entries')})` : ''
  const reasons = [
    ...files.flatMap((file) => (file.state === 'failed' ? [file.reason] : [])),
    ...(skippedCount > 0 ? [`No entry could be read. ${skipped[0]}${more}.`] : warnings),
  ]
  if (reasons.length === 0) reasons.push('There is no traffic to import.')
  return joinErrors(reasons.map((reason) => new WharfError('bad-input', reason)))
}
