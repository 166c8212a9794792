// Does one piece of slow work and is then stopped, so that stopping it is also how that work is cancelled.
import { workerData } from 'node:worker_threads'
import { WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import type { ValueEdit } from '../../../shared/merge/structured-edit'
import type { Database } from '../../base/database'
import { withDatabase } from '../../base/with-database'
import { serveJob } from '../../base/job-thread'
import { diffDocuments } from '../../openapi/diff/diff'
import { pathOfPointer } from '../../openapi/document/references'
import { editsToAccept } from '../../openapi/drift/accept'
import { DriftCheck } from '../../openapi/drift/drift'
import type { DocumentFormat } from '../../openapi/generate/text'
import type { LoadedSpec } from '../../openapi/read/load'
import { buildSite } from '../../openapi/site/site'
import { sessionExchanges, type StoredExchange } from '../../sessions/store/exchanges'
import { sessionState } from '../../sessions/store/sessions'
import { listCorrections } from '../../sessions/store/corrections'
import { mergeSpecs } from '../../workflows/merge'
import { readInput, type SpecInput } from '../../workflows/spec-input'
import { validateLocations } from '../../workflows/validate'
import { writeSite } from '../../workflows/write-site'

const warnings: string[] = []
const options = {
  home: workerData.home as string,
  onWarning: (message: string): void => void warnings.push(message),
}

const methods = {
  async drift(input: SpecInput, sessionId: string) {
    const { document } = await readInput(input, options)
    return { ...(await checkSession(document, sessionId)).report(), warnings }
  },

  async editsToAccept(input: SpecInput, sessionId: string, ids: string[]): Promise<ValueEdit[]> {
    const spec = await readInput(input, options)
    const { edits } = editsToAccept(await checkSession(spec.document, sessionId), new Set(ids))
    if (edits.length === 0)
      throw new WharfError('conflict', 'The spec or the traffic has changed, and that finding is gone.')
    for (const edit of edits) refuseOtherFiles(edit, spec)
    return edits
  },

  async diff(before: SpecInput, after: SpecInput, observed: boolean) {
    const exactly = { ...options, exactNumbers: true }
    const [old, now] = [await readInput(before, exactly), await readInput(after, exactly)]
    return { ...diffDocuments(old.document, now.document, { observed }), warnings }
  },

  validate: (location: string) => validateLocations([location], options),

  merge: (inputs: SpecInput[], format: DocumentFormat) => mergeSpecs(inputs, format, options),

  site: (sessionId: string, output: string, title: string) =>
    withDatabase(options.home, async (database) => {
      const corrections = listCorrections(database, sessionId).map(({ correction }) => correction)
      const site = await buildSite(
        function* () {
          for (const batch of batchesOf(database, sessionId)) yield batch.map(({ exchange }) => exchange)
        },
        { title, corrections },
      )
      const onProgress = (done: number, total: number): void =>
        job.report({ done, total, detail: plural(done, 'page') })
      await writeSite(site, output, { ...options, onProgress })
      return { endpoints: site.model.operations.length }
    }),
}

export type ReviewWorker = typeof methods

const job = serveJob(methods)

function checkSession(document: object, sessionId: string): Promise<DriftCheck> {
  return withDatabase(options.home, (database) => {
    const check = new DriftCheck(document)
    for (const batch of batchesOf(database, sessionId))
      for (const { exchange, seq } of batch) check.add(exchange, seq)
    return check
  })
}

/** Stops at what was there at the start, so that it ends while traffic flows. */
function* batchesOf(database: Database, sessionId: string): Generator<StoredExchange[]> {
  const total = sessionState(database, sessionId).lastSeq
  for (const batch of sessionExchanges(database, sessionId)) {
    yield batch
    const done = batch.at(-1)!.seq
    job.report({ done, total })
    if (done >= total) return
  }
}

/** Edits are worked out on the bundle, but are made in the first file alone. */
function refuseOtherFiles({ path, value }: ValueEdit, spec: LoadedSpec): void {
  if (spec.files.length === 1) return
  const pointers = Array.from(JSON.stringify(value ?? null).matchAll(/"\$ref":"#([^"]*)"/g), (match) =>
    pathOfPointer(match[1]!),
  )
  const foreign = [path, ...pointers].map(spec.locate).find(({ file }) => file !== spec.location)
  if (foreign)
    throw new WharfError(
      'unsupported',
      `Nothing was changed: this is about ${foreign.file}, line ${foreign.line}, a separate file of the spec. Edit it there.`,
    )
}
