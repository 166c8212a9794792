import type { JobRef } from '../../../shared/calls/jobs'
import type { ConflictDecision } from '../../../shared/calls/sync'
import { isErrorOfKind, toWharfError, WharfError } from '../../../shared/errors'
import type { Change, Notice, SyncProgress, SyncReport } from '../../../shared/sync'
import type { Resolved, RunSummary, RunTrigger } from '../../../shared/sync-pairs'
import { describeProgress } from '../../../shared/sync-words'
import type { Decision, RunOptions } from '../options'
import { withRoots } from '../roots'
import { runSync } from '../run'
import { baselineKeyOf } from '../state/baseline-store'
import { encodeText } from '../text-files'
import type { EngineContext, JobContext } from '../../base/context'
import { encodeMixedText } from './conflict-content'
import { SYNC_MODES, type PairStore, type StoredPair } from './pair-store'
import { Preview, type PlannedChange } from './preview'
import { detailsOf, reportOfFailure, summaryOf } from './summaries'

/** Runs saved pairs as jobs, one at a time for each pair, and records what came of it. */
export class Runner {
  readonly previews = new Map<string, Preview>()
  readonly #engine: EngineContext
  readonly #store: PairStore

  constructor(engine: EngineContext, store: PairStore) {
    this.#engine = engine
    this.#store = store
  }

  isBusy(pairId: string): boolean {
    return this.#engine.jobs.list().some(({ subject }) => subject === pairId)
  }

  startJob<Result>(
    pairId: string,
    verb: string,
    work: (pair: StoredPair, job: JobContext) => Promise<Result>,
  ): JobRef<Result> {
    const pair = this.#store.get(pairId)
    const { name } = pair.settings
    if (this.isBusy(pairId))
      throw new WharfError('unavailable', `${name} is busy. Try again when it has finished.`)
    return this.#engine.jobs.start({ title: `${verb} ${name}`, subject: pairId }, (job) =>
      work(pair, job).finally(() => this.#engine.emit('sync:changed', { pairId })),
    )
  }

  run(pairId: string, trigger: RunTrigger): JobRef<RunSummary> {
    return this.startJob(
      pairId,
      'Syncing',
      async (pair, job) => (await this.#runAndRecord(pair, job, trigger, {})).run,
    )
  }

  compare(pairId: string, copyBack: boolean): JobRef<void> {
    return this.startJob(pairId, 'Comparing', async (pair, job) => {
      const planned: PlannedChange[] = []
      const approve = (change: Change, fingerprint: string): boolean =>
        planned.push({ change, fingerprint }) > 0
      const report = await this.#sync(pair, job, { dryRun: true, copyBack, approve })
      if (!report.stop) this.#store.setConflicts(pairId, report.conflicts)
      this.setPreview(pairId, new Preview(report, planned, copyBack))
    })
  }

  /** Plans afresh, and does only what the user saw and left switched on. */
  applyPreview(pairId: string): JobRef<RunSummary> {
    const preview = this.previews.get(pairId)
    if (!preview) throw new WharfError('conflict', 'That comparison is out of date. Compare again.')
    const switches = preview.switches()
    const unseen: Notice[] = []
    const approve = ({ path }: Change, fingerprint: string): boolean => {
      if (!switches.has(fingerprint))
        unseen.push({ path, message: `${path}: changed after the comparison, and left for the next run` })
      return switches.get(fingerprint) ?? false
    }
    const options = { approve, copyBack: preview.copyBack, force: preview.report.stop !== undefined }
    return this.startJob(
      pairId,
      'Syncing',
      async (pair, job) => (await this.#runAndRecord(pair, job, 'hand', options, unseen)).run,
    )
  }

  resolve(pairId: string, given: ConflictDecision[]): JobRef<Resolved> {
    return this.startJob(pairId, 'Settling conflicts in', async (pair, job) => {
      const decisions = new Map<string, Decision>()
      for (const each of given) decisions.set(each.path, await this.#decisionOf(pair, each))
      const { run, report } = await this.#runAndRecord(pair, job, 'conflicts', { decisions })
      const decided = report.conflicts.filter(({ path }) => decisions.has(path))
      const changed = decided.filter(
        ({ path, fingerprint }) => fingerprint !== decisions.get(path)!.fingerprint,
      )
      return {
        run,
        settled: decided.filter(({ outcome }) => outcome).map(({ path }) => path),
        askedAgain: changed.map(({ path }) => path),
      }
    })
  }

  setPreview(pairId: string, preview: Preview | undefined): void {
    if (preview) this.previews.set(pairId, preview)
    else this.previews.delete(pairId)
    this.#engine.emit('sync:previewChanged', { pairId })
  }

  async #decisionOf({ id, settings }: StoredPair, given: ConflictDecision): Promise<Decision> {
    const { path, fingerprint, outcome } = given
    if (outcome !== 'merged') return { fingerprint, outcome }
    const plain = { fingerprint, outcome, content: encodeText(given.text, given.form) }
    if (!given.form.isMixed) return plain
    const { home, database } = this.#engine
    try {
      const conflict = this.#store.conflict(id, path)
      const content = await withRoots(settings, { home }, (roots) =>
        encodeMixedText(database, roots, conflict, given),
      )
      return { ...plain, content }
    } catch (thrown) {
      // A version has changed or gone, so the run will find the decision out of date.
      if (isErrorOfKind(thrown, 'conflict') || isErrorOfKind(thrown, 'not-found')) return plain
      throw thrown
    }
  }

  async #runAndRecord(
    pair: StoredPair,
    job: JobContext,
    trigger: RunTrigger,
    options: Partial<RunOptions>,
    warnings: Notice[] = [],
  ): Promise<{ run: RunSummary; report: SyncReport }> {
    const startedAt = Date.now()
    const planned = await this.#sync(pair, job, options).catch(toWharfError)
    const report = planned instanceof WharfError ? reportOfFailure(planned) : planned
    report.warnings = report.warnings.concat(warnings)
    const run = summaryOf(report, trigger, startedAt)
    const hasLooked = report === planned && !report.stop
    const hasNewConflicts = hasLooked && this.#store.setConflicts(pair.id, report.conflicts)
    if (hasLooked && trigger !== 'conflicts' && run.state !== 'cancelled') {
      const holdsFiles = run.unchanged + run.created + run.updated + run.renamed > 0
      // A run in which every file failed says nothing of what the destination holds.
      this.#store.markAsRun(pair.id, holdsFiles || (run.state === 'failed' && pair.heldFiles))
    }
    this.#store.addRun(pair.id, run, detailsOf(report))
    if (trigger === 'hand' || run.changeCount > 0) this.setPreview(pair.id, undefined)

    const isTrouble = run.state === 'failed' || run.state === 'stopped'
    const isNewTrouble = isTrouble && (trigger === 'hand' || pair.lastRun?.state !== run.state)
    if (trigger !== 'conflicts' && (isNewTrouble || hasNewConflicts))
      this.#engine.emit('sync:attention', { pairId: pair.id, run })
    return { run, report }
  }

  async #sync(
    { id, settings, heldFiles }: StoredPair,
    { signal, report }: JobContext,
    options: Partial<RunOptions>,
  ): Promise<SyncReport> {
    const { home } = this.#engine
    const { mode, compare, filters, bytesPerSecond, keepDays, conflict = 'skip' } = settings
    const onProgress = (progress: SyncProgress): void => {
      const { files, totalFiles, bytes = 0, totalBytes } = progress
      report({
        done: totalBytes ? bytes : files,
        total: totalBytes || totalFiles,
        detail: describeProgress(progress),
      })
    }
    const warnings: Notice[] = []
    const onWarning = (message: string): void => void warnings.push({ path: '', message })
    const outcome = await withRoots(settings, { home, onWarning }, (roots) => {
      this.#store.setPlaces(id, baselineKeyOf(roots))
      return runSync(roots.left.storage, roots.right.storage, {
        mode: SYNC_MODES[mode],
        skipNewer: mode === 'update',
        isEstablished: heldFiles,
        home,
        signal,
        compare,
        filters,
        bytesPerSecond,
        keepDays,
        conflict,
        onProgress,
        ...options,
      })
    })
    return { ...outcome, warnings: warnings.concat(outcome.warnings) }
  }
}
