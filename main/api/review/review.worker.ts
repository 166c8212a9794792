// Does one piece of slow work and is then stopped, so that stopping it is also how that work is cancelled.
import { workerData } from 'node:worker_threads'
import { WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import type { ExampleMode } from '../../../shared/secrets/personal/kinds'
import { serveJob } from '../../base/job-thread'
import { withDatabase } from '../../base/with-database'
import { diffDocuments, type DiffOptions } from '../../openapi/diff/diff'
import type { DriftCheck } from '../../openapi/drift/drift'
import type { LoadedSpec } from '../../openapi/read/load'
import { storedTraffic } from '../../sessions/stored-traffic'
import { checkDrift, ignoreRulesOf } from '../../workflows/drift'
import { mergeSpecs } from '../../workflows/merge-specs'
import { openWholeSpec, type SpecInput } from '../../workflows/open-spec'
import type { Rewrite } from '../../workflows/rewrite-files'
import { writeSite } from '../../workflows/site'
import type { Traffic } from '../../workflows/traffic'
import { planUpdate } from '../../workflows/update'
import { validateLocations } from '../../workflows/validate'

const warnings: string[] = []
const options = {
  home: workerData.home as string,
  onWarning: (message: string): void => void warnings.push(message),
}

const methods = {
  async drift(input: SpecInput, sessionId: string) {
    const spec = await openWholeSpec(input, options)
    return { ...(await checkSession(spec, sessionId)).report(), warnings }
  },

  /** Gives the files that would change, and writes none: stopping the thread must not leave the work half done. */
  async accept(input: SpecInput, sessionId: string, ids: string[]): Promise<Rewrite[]> {
    const spec = await openWholeSpec(input, options)
    if (spec.convertedFrom)
      throw new WharfError(
        'unsupported',
        'Nothing was changed: this is Swagger 2.0. Convert it with the version menu of the Spec tab first.',
      )
    const { texts } = await withTraffic(sessionId, (traffic) => planUpdate(spec, traffic, { only: ids }))
    if (texts.size === 0)
      throw new WharfError('conflict', 'The spec or the traffic has changed, and that finding is gone.')
    return Array.from(texts, ([location, after]) => ({ location, before: spec.texts!.get(location)!, after }))
  },

  async diff(before: SpecInput, after: SpecInput, observed: boolean, ignore: DiffOptions['ignore']) {
    const exactly = { ...options, exactNumbers: true }
    const [old, now] = [await openWholeSpec(before, exactly), await openWholeSpec(after, exactly)]
    return { ...diffDocuments(old.document, now.document, { observed, ignore }), warnings }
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
    checkDrift(document, traffic, { locate, ignore: { ...ignoreRulesOf(traffic), findings: [] } }),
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
