import { isUtf8 } from 'node:buffer'
import type { MergeResult, SpecSource } from '../../../shared/calls/review'
import { WharfError } from '../../../shared/errors'
import { formatBytes } from '../../../shared/format'
import { jobThread, type JobThread } from '../../base/job-thread'
import { MAX_SPEC_BYTES } from '../../openapi/read/limits'
import { withLocation } from '../../storage/locations'
import type { EngineContext, JobContext } from '../../base/context'
import { sessionSpecs } from '../../sessions/spec/session-specs'
import { writingThread } from '../../sessions/spec/threads'
import type { ReviewWorker } from './review.worker'
import { inputOf } from '../../sessions/spec/sources'

const reviewThread = jobThread<ReviewWorker>('review')

/** The work of one job, done on a thread that ends with it. */
export class ReviewJob {
  constructor(
    readonly engine: EngineContext,
    readonly job: JobContext,
  ) {}

  get thread(): JobThread<ReviewWorker> {
    return reviewThread(this.engine, this.job)
  }

  async drift(sessionId: string, spec: SpecSource): ReturnType<ReviewWorker['drift']> {
    return this.thread.call('drift', await inputOf(this.engine, spec), sessionId)
  }

  async diff(
    before: SpecSource,
    after: SpecSource,
    observed: boolean = after.kind === 'traffic',
  ): ReturnType<ReviewWorker['diff']> {
    const [old, now] = [await inputOf(this.engine, before), await inputOf(this.engine, after)]
    return this.thread.call('diff', old, now, observed)
  }

  async merge(sources: SpecSource[], output: string): Promise<MergeResult> {
    const inputs = await Promise.all(sources.map((source) => inputOf(this.engine, source)))
    return this.thread.call('merge', inputs, output)
  }

  async accept(sessionId: string, spec: SpecSource, ids: string[]): Promise<void> {
    if (spec.kind === 'file') return this.#acceptIntoFile(sessionId, spec.location, ids)
    if (spec.kind === 'traffic') throw new WharfError('usage', 'Only a spec can be changed, not traffic.')
    const input = await inputOf(this.engine, spec)
    const edits = await this.thread.call('editsToAccept', input, sessionId, ids)
    const specs = sessionSpecs(this.engine)
    // The edits name places in the text that was checked, so this fails if it has changed since.
    await specs.stored(spec.sessionId, input.revision)
    await specs.edit(spec.sessionId, edits, 'Accepting drift')
  }

  #acceptIntoFile(sessionId: string, location: string, ids: string[]): Promise<void> {
    const { signal } = this.job
    return withLocation(location, { home: this.engine.home }, async ({ storage, key }) => {
      const { version, size } = await storage.stat(key, { signal })
      if (size > MAX_SPEC_BYTES)
        throw new WharfError('limit', `${location} is larger than ${formatBytes(MAX_SPEC_BYTES)}.`)
      const bytes = await storage.readBytes(key, { signal })
      if (!isUtf8(bytes) || bytes.includes(0))
        throw new WharfError(
          'unsupported',
          `${location} is compressed or not UTF-8, so Wharf will not rewrite it. Open it as a spec first.`,
        )
      const text = bytes.toString()
      const edits = await this.thread.call('editsToAccept', { location, text }, sessionId, ids)
      await storage.write(key, await writingThread(this.engine).call('edit', text, edits), {
        signal,
        ifVersion: version,
      })
    })
  }
}
