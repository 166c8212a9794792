// Does one piece of slow work and is then stopped, so that stopping it is also how that work is cancelled.
import { workerData } from 'node:worker_threads'
import { WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import type { ValueEdit } from '../../../shared/merge/structured-edit'
import type { ExampleMode } from '../../../shared/secrets/personal/kinds'
import { serveJob } from '../../base/job-thread'
import { withDatabase } from '../../base/with-database'
import { diffDocuments } from '../../openapi/diff/diff'
import { pathOfPointer } from '../../openapi/document/references'
import { editsToAccept } from '../../openapi/drift/accept'
import type { DriftCheck } from '../../openapi/drift/drift'
import type { LoadedSpec } from '../../openapi/read/load'
import { storedTraffic } from '../../sessions/stored-traffic'
import { checkDrift } from '../../workflows/drift'
import { mergeSpecs } from '../../workflows/merge-specs'
import { openWholeSpec, type SpecInput } from '../../workflows/open-spec'
import { writeSite } from '../../workflows/site'
import type { Traffic } from '../../workflows/traffic'
import { validateLocations } from '../../workflows/validate'

const warnings: string[] = []
const options = {
  home: workerData.home as string,
  onWarning: (message: string): void => void warnings.push(message),
}

const methods = {
  async drift(input: SpecInput, sessionId: string) {
    const spec = await openWholeSpec(input, options)
    if (spec.convertedFrom)
      throw new WharfError(
        'unsupported',
        'Nothing was changed: this is Swagger 2.0. Convert it with the version menu of the Spec tab first.',
      )
    return { ...(await checkSession(spec, sessionId)).report(), warnings }
  },

  async editsToAccept(input: SpecInput, sessionId: string, ids: string[]): Promise<ValueEdit[]> {
    const spec = await openWholeSpec(input, options)
    const { edits } = editsToAccept(await checkSession(spec, sessionId), new Set(ids))
    if (edits.length === 0)
      throw new WharfError('conflict', 'The spec or the traffic has changed, and that finding is gone.')
    for (const edit of edits) refuseOtherFiles(edit, spec)
    return edits
  },

  async diff(before: SpecInput, after: SpecInput, observed: boolean) {
    const exactly = { ...options, exactNumbers: true }
    const [old, now] = [await openWholeSpec(before, exactly), await openWholeSpec(after, exactly)]
    return { ...diffDocuments(old.document, now.document, { observed }), warnings }
  },

  validate: (location: string) => validateLocations([location], options),

  merge: (inputs: SpecInput[], output: string) => mergeSpecs(inputs, output, options),

  async site(sessionId: string, output: string, title: string, examples?: ExampleMode) {
    const onProgress = (done: number, total: number): void =>
      job.report({ done, total, detail: plural(done, 'page') })
    const model = await withTraffic(sessionId, (traffic) =>
      writeSite(traffic, output, { ...options, title, masking: { examples }, onProgress }),
    )
    return { endpoints: model.operations.length }
  },
}

export type ReviewWorker = typeof methods

const job = serveJob(methods)

function checkSession(
  { document, locate }: LoadedSpec & { document: object },
  sessionId: string,
): Promise<DriftCheck> {
  // The window lists dismissed findings too, so that they can be restored.
  return withTraffic(sessionId, (traffic) =>
    checkDrift(document, traffic, { locate, ignore: { ...traffic.project.ignore, findings: [] } }),
  )
}

function withTraffic<Result>(
  sessionId: string,
  work: (traffic: Traffic) => Promise<Result>,
): Promise<Result> {
  return withDatabase(options.home, async (database) =>
    work(await storedTraffic(database, sessionId, { onProgress: job.report })),
  )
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
