import type { ImportReport } from '../../../shared/calls/imports'
import type { Progress } from '../../../shared/calls/jobs'
import { toWharfError, WharfError } from '../../../shared/errors'
import type { ApiMetadata, Exchange } from '../../../shared/exchange'
import { plural } from '../../../shared/format'
import { splitLocation } from '../../../shared/location'
import type { Database } from '../../base/database'
import { bodyCharacters } from '../../traffic/bodies'
import { fingerprintOf, KnownExchanges } from '../../traffic/fingerprint'
import { readExchanges } from '../../traffic/read/read-inputs'
import { appendRows, toRow } from './exchanges'
import { jsonPieces } from './json-pieces'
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
const FINGERPRINT_PAGE = 20_000
/** In characters. Above this an exchange is stored in pieces, which is slower but takes half the memory. */
const LARGE_BODIES = 4_000_000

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
  const { sessionId, id: importId } = running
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
  const known = knownExchanges(database, sessionId)
  let metadata: ApiMetadata = {}
  let bytes: Progress = { done: 0 }

  const store = (exchanges: Exchange[]): void => {
    const rows = exchanges.flatMap((exchange) => {
      const json =
        bodyCharacters(exchange) > LARGE_BODIES ? () => jsonPieces(exchange) : JSON.stringify(exchange)
      const fingerprint = fingerprintOf(exchange, typeof json === 'string' ? [json] : json())
      return known.add(fingerprint) ? [toRow(exchange, { json, importId, fingerprint })] : []
    })
    appendRows(database, sessionId, rows)
    report.added += rows.length
    report.repeated += exchanges.length - rows.length
  }

  const batches = readExchanges(locations, {
    home,
    signal,
    keepGoing: true,
    postman: { variables },
    onUnresolved: (names) => (report.unresolved = [...new Set([...report.unresolved, ...names])]),
    onProgress: (done, total) => (bytes = { done, total }),
    onMetadata: (found) => (metadata = { ...found, ...metadata }),
    onWarning: (message) => report.warnings.length < MAX_LISTED && report.warnings.push(message),
    onSkip: (message) => report.skippedCount++ < MAX_LISTED && report.skipped.push(message),
    onFile(outcome) {
      report.files.push(outcome)
      known.endFile()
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

function knownExchanges(database: Database, sessionId: string): KnownExchanges {
  const { key, lastSeq } = sessionState(database, sessionId)
  const known = new KnownExchanges()
  const page = database.prepare(`SELECT json_group_array(fingerprint) AS list FROM exchanges
    WHERE session_key = ? AND seq > ? AND seq <= ? AND fingerprint IS NOT NULL`)
  for (let after = 0; after < lastSeq; after += FINGERPRINT_PAGE) {
    const [{ list }] = page.all([key, after, after + FINGERPRINT_PAGE]) as [{ list: string }]
    for (const fingerprint of JSON.parse(list)) known.add(fingerprint)
  }
  known.endFile()
  return known
}

function nothingImported({ skipped, skippedCount, warnings }: ImportReport): WharfError {
  if (skippedCount === 0) return new WharfError('bad-input', warnings[0] ?? 'There is no traffic to import.')
  const more = skippedCount > 1 ? ` (and ${plural(skippedCount - 1, 'more entry', 'more entries')})` : ''
  return new WharfError('bad-input', `No entry could be read. ${skipped[0]}${more}.`)
}
