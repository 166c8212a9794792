import type { SpecSource } from '../../../shared/calls/review'
import { WharfError } from '../../../shared/errors'
import type { MergeResult } from '../../../shared/review'
import { jobThread, type JobThread } from '../../base/job-thread'
import type { EngineContext, JobContext } from '../../base/context'
import { projectOfSource } from '../../sessions/decisions'
import { sessionSpecs } from '../../sessions/spec/session-specs'
import { rewriteFiles } from '../../workflows/rewrite-files'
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
    const [ofOld, ofNew] = await Promise.all(
      [before, after].map((side) => projectOfSource(this.engine.database, side)),
    )
    // An old version is often a copy from elsewhere, so the new one's project file comes first.
    const { ignore } = ofNew!.file ? ofNew! : ofOld!
    return this.thread.call('diff', old, now, observed, ignore)
  }

  async merge(sources: SpecSource[], output: string): Promise<MergeResult> {
    const inputs = await Promise.all(sources.map((source) => inputOf(this.engine, source)))
    return this.thread.call('merge', inputs, output)
  }

  async accept(sessionId: string, spec: SpecSource, ids: string[]): Promise<void> {
    if (spec.kind === 'traffic') throw new WharfError('usage', 'Only a spec can be changed, not traffic.')
    const input = await inputOf(this.engine, spec)
    const rewrites = await this.thread.call('accept', input, sessionId, ids)
    if (spec.kind === 'file')
      return rewriteFiles(rewrites, { home: this.engine.home, signal: this.job.signal })
    const specs = sessionSpecs(this.engine)
    // This fails if the text has changed since it was checked.
    const stored = await specs.stored(spec.sessionId, input.revision)
    const text = rewrites.find(({ location }) => location === input.location)?.after ?? stored.text
    const others = rewrites.filter(({ location }) => location !== input.location)
    const parts = Object.fromEntries(others.map(({ location, after }) => [location, { text: after }]))
    specs.commit(spec.sessionId, stored, { text, parts }, { label: 'Before accepting drift' })
  }
}
