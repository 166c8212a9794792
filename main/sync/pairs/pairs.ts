import { homedir } from 'node:os'
import { isAbsolute, join } from 'node:path'
import type { JobRef } from '../../../shared/calls/jobs'
import { toWharfError, WharfError } from '../../../shared/errors'
import { parseLocation } from '../../../shared/location'
import { SIDES } from '../../../shared/sync'
import type { ConflictContent, KeptPage, PairInfo, PairSettings } from '../../../shared/sync-pairs'
import type { OpenOptions } from '../../storage/open-options'
import { withRoots } from '../roots'
import { createFilter } from '../scan/filter'
import { deleteBaseline, baselineKeyOf } from '../state/baseline-store'
import type { EngineContext } from '../../base/context'
import { readConflict } from './conflict-content'
import { listKept, removeKept, restoreKept, type KeptFileRef } from './kept-files'
import { PairStore, type StoredPair } from './pair-store'
import { Runner } from './runner'
import { Schedule } from './schedule'

/** All that the window does with saved pairs. */
export class Pairs {
  readonly runner: Runner
  readonly #engine: EngineContext
  readonly #store: PairStore
  readonly #opening: OpenOptions
  readonly #schedules = new Map<string, Schedule>()
  readonly #noticedRuns = new Map<string, string>()
  #isClosed = false

  constructor(engine: EngineContext) {
    this.#engine = engine
    this.#store = new PairStore(engine.database)
    this.#opening = { home: engine.home, onWarning: (message) => engine.emit('storage:warning', { message }) }
    this.runner = new Runner(engine, this.#store)
    engine.on('sync:changed', () => this.updateSchedules())
    // A running sync is a job, which warns before quitting by itself. This covers a run that is about to start.
    engine.warnBeforeQuit(() => {
      const waiting = [...this.#schedules.values()].filter(({ hasPendingChanges }) => hasPendingChanges)
      return waiting.length > 0
        ? `Syncing ${waiting.map(({ pair }) => pair.settings.name).join(', ')}`
        : undefined
    })
  }

  async close(): Promise<void> {
    this.#isClosed = true
    const ids = [...this.#schedules.keys()]
    await Promise.all([...this.#schedules.values()].map((schedule) => schedule.close()))
    for (const id of ids) await this.#engine.jobs.cancelAll(id)
  }

  updateSchedules(): void {
    if (this.#isClosed) return
    const automatic = this.#store
      .list()
      .filter(({ hasRun, settings }) => hasRun && (settings.everyMinutes || settings.onChange))
    for (const [id, schedule] of this.#schedules) {
      const settings = automatic.find((pair) => pair.id === id)?.settings
      if (JSON.stringify(settings) === JSON.stringify(schedule.pair.settings)) continue
      this.#schedules.delete(id)
      void schedule.close()
    }
    for (const pair of automatic)
      if (!this.#schedules.has(pair.id)) this.#schedules.set(pair.id, this.#scheduleOf(pair))
  }

  /** Picks up runs that the command line has written to the database, since it cannot notify this process. */
  noticeCommandRuns(): void {
    for (const { id: pairId, lastRun } of this.#store.list()) {
      if (!lastRun?.isCommand || this.#noticedRuns.get(pairId) === lastRun.id) continue
      this.#noticedRuns.set(pairId, lastRun.id)
      this.#engine.emit('sync:changed', { pairId })
    }
  }

  describe({ id, settings, hasRun, lastRun, conflictCount }: StoredPair): PairInfo {
    return { id, settings, hasRun, lastRun, conflictCount, watchProblem: this.#schedules.get(id)?.problem }
  }

  async save(existingId: string | undefined, given: PairSettings): Promise<PairInfo> {
    const settings = { ...given, left: fullLocation(given.left), right: fullLocation(given.right) }
    await createFilter(settings.filters)
    const places = await withRoots(settings, this.#opening, async (roots) => {
      const watched = settings.mode === 'two-way' ? SIDES : (['left'] as const)
      if (settings.onChange && watched.every((side) => roots[side].storage.localPath() === undefined)) {
        throw new WharfError(
          'bad-input',
          'Only a folder on this computer can be watched for changes. Use a timer.',
        )
      }
      return baselineKeyOf(roots)
    }).catch((thrown) => {
      // The pair is saved even if its server is down.
      if (!toWharfError(thrown).retryable) throw thrown
    })
    if (existingId) {
      await this.#engine.jobs.cancelAll(existingId)
      this.#store.update(existingId, settings)
    }
    const pairId = existingId ?? this.#store.add(settings)
    if (places) this.#store.setPlaces(pairId, places)
    this.runner.setPreview(pairId, undefined)
    this.#engine.emit('sync:changed', { pairId })
    return this.describe(this.#store.get(pairId))
  }

  async remove(pairId: string): Promise<void> {
    await this.#engine.jobs.cancelAll(pairId)
    const { places } = this.#store.get(pairId)
    this.#store.remove(pairId)
    if (places && !this.#store.list().some((pair) => pair.places === places))
      deleteBaseline(this.#engine.database, places)
    this.runner.setPreview(pairId, undefined)
    this.#engine.emit('sync:changed', { pairId })
  }

  conflictContent(pairId: string, path: string): Promise<ConflictContent> {
    const conflict = this.#store.conflict(pairId, path)
    return withRoots(this.#store.get(pairId).settings, this.#opening, (roots) =>
      readConflict(this.#engine.database, roots, conflict),
    )
  }

  kept(pairId: string, search: string = ''): Promise<KeptPage> {
    return listKept(this.#store.get(pairId).settings, search, this.#opening)
  }

  restore(pairId: string, files: KeptFileRef[]): JobRef<void> {
    return this.runner.startJob(pairId, 'Restoring files of', ({ settings }, job) =>
      restoreKept(settings, files, this.#opening, job),
    )
  }

  emptyTrash(pairId: string): JobRef<void> {
    return this.runner.startJob(pairId, 'Emptying the trash of', ({ settings }, job) =>
      removeKept(settings, this.#opening, job),
    )
  }

  #scheduleOf(pair: StoredPair): Schedule {
    const { home, jobs } = this.#engine
    // Another window on the same data may have removed the pair, or changed it.
    const isCurrent = (): boolean => this.#store.list().some(({ id, hasRun }) => id === pair.id && hasRun)
    return new Schedule(pair, {
      home,
      run: (trigger) =>
        this.runner.isBusy(pair.id) || !isCurrent()
          ? undefined
          : jobs.wait(this.runner.run(pair.id, trigger)),
      onProblemChange: () => this.#engine.emit('sync:changed', { pairId: pair.id }),
    })
  }
}

/** A saved pair outlives the working folder, so a relative path would come to mean something else. */
function fullLocation(location: string): string {
  if (/^~[\\/]/.test(location)) return join(homedir(), location.slice(2))
  if (parseLocation(location).kind !== 'local' || isAbsolute(location)) return location
  throw new WharfError('bad-input', `${location}: give the folder's full path, or a connection as NAME:path`)
}
