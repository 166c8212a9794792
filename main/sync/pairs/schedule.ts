import { realpathSync } from 'node:fs'
import { parseLocation } from '../../../shared/location'
import type { RunSummary, RunTrigger } from '../../../shared/sync-pairs'
import { withLocation } from '../../storage/locations'
import { createFilter } from '../scan/filter'
import { FolderWatcher } from './folder-watcher'
import type { StoredPair } from './pair-store'

/** A run begins once changes have paused this long, or else after the longest wait. */
const QUIET_MS = 1500
const LONGEST_WAIT_MS = 30_000
const UPKEEP_MS = 60_000
const BUSY_RETRY_MS = 2000

interface ScheduleOptions {
  home: string
  /** Gives nothing if the pair is busy. */
  run(trigger: RunTrigger): Promise<RunSummary> | undefined
  onProblemChange(): void
}

/** Runs one pair on its timer, and when its local folders change. */
export class Schedule {
  readonly pair: StoredPair
  readonly #options: ScheduleOptions
  readonly #watchers: FolderWatcher[] = []
  readonly #upkeep: NodeJS.Timeout
  #timer: NodeJS.Timeout | undefined
  #pending: { timer: NodeJS.Timeout; since: number } | undefined
  #connecting: Promise<void>
  #needsRetry = false
  #isClosed = false

  constructor(pair: StoredPair, options: ScheduleOptions) {
    this.pair = pair
    this.#options = options
    this.#setTimer(pair.lastRun?.startedAt ?? 0)
    this.#connecting = this.#makeWatchers()
    this.#connect()
    this.#upkeep = setInterval(() => this.#connect(), UPKEEP_MS).unref()
  }

  get hasPendingChanges(): boolean {
    return this.#pending !== undefined
  }

  get problem(): string | undefined {
    return this.#watchers.find(({ problem }) => problem)?.problem
  }

  async close(): Promise<void> {
    this.#isClosed = true
    for (const timer of [this.#upkeep, this.#timer, this.#pending?.timer]) clearTimeout(timer)
    await this.#connecting
    for (const watcher of this.#watchers) await watcher.close()
  }

  async #makeWatchers(): Promise<void> {
    const { onChange, mode, left, right, filters } = this.pair.settings
    if (!onChange) return
    const home = realpathSync(this.#options.home)
    const options = { home, filter: await createFilter(filters), onChange: () => this.#noteChange() }
    for (const location of mode === 'two-way' ? [left, right] : [left]) {
      const folder = await withLocation(location, { home }, async ({ storage, key }) =>
        storage.localPath(key),
      ).catch(
        // The next run reports what is wrong with the location.
        () => (parseLocation(location).kind === 'local' ? location : undefined),
      )
      if (folder) this.#watchers.push(new FolderWatcher(folder, options))
    }
  }

  /** Reconnects the watchers, runs to catch up on changes missed meanwhile, and retries a failed run. */
  #connect(): void {
    this.#connecting = this.#connecting.then(async () => {
      const before = this.problem
      for (const watcher of this.#isClosed ? [] : this.#watchers) {
        if ((await watcher.connect()) || this.#needsRetry) this.#noteChange()
      }
      if (this.problem !== before) this.#options.onProblemChange()
    })
  }

  #noteChange(): void {
    if (this.#isClosed) return
    const since = this.#pending?.since ?? Date.now()
    clearTimeout(this.#pending?.timer)
    const wait = Math.min(QUIET_MS, since + LONGEST_WAIT_MS - Date.now())
    const timer = setTimeout(
      () => {
        this.#pending = undefined
        if (!this.#start('change')) this.#noteChange()
      },
      Math.max(0, wait),
    )
    this.#pending = { timer, since }
  }

  #setTimer(lastRunAt: number, leastWaitMs: number = 0): void {
    const { everyMinutes } = this.pair.settings
    if (everyMinutes === undefined || this.#isClosed) return
    const interval = everyMinutes * 60_000
    clearTimeout(this.#timer)
    const wait = Math.max(leastWaitMs, Math.min(interval, lastRunAt + interval - Date.now()))
    this.#timer = setTimeout(() => this.#start('timer') || this.#setTimer(0, BUSY_RETRY_MS), wait)
  }

  #start(trigger: RunTrigger): boolean {
    const running = this.#options.run(trigger)
    void running
      ?.then(
        ({ state }) => state === 'failed' || state === 'stopped',
        () => true,
      )
      .then((hasFailed) => {
        this.#needsRetry = hasFailed
        this.#setTimer(Date.now())
      })
    return running !== undefined
  }
}
