import {
  SIDES,
  type Change,
  type Conflict,
  type Notice,
  type Stop,
  type SyncCounts,
  type SyncReport,
} from '../../shared/sync'
import type { RunOptions, SyncEvent } from './options'
import { Subtrees } from './paths'
import { carriesContent } from './plan/changes'

export function countsOf(report: SyncCounts): SyncCounts {
  const { created, updated, deleted, renamed, unchanged, toLeft, toRight, bytes } = report
  return { created, updated, deleted, renamed, unchanged, toLeft, toRight, bytes }
}

/** Builds a run's report, and writes its log on the way. */
export class Reporter {
  readonly report: SyncReport
  readonly #options: RunOptions
  readonly #startedAt = performance.now()

  constructor(runId: string, options: RunOptions) {
    this.#options = options
    this.report = {
      ok: false,
      dryRun: options.dryRun ?? false,
      runId,
      durationMs: 0,
      created: 0,
      updated: 0,
      deleted: 0,
      renamed: 0,
      unchanged: 0,
      toLeft: 0,
      toRight: 0,
      bytes: 0,
      changes: [],
      conflicts: [],
      failures: [],
      warnings: [],
    }
  }

  get durationMs(): number {
    return Math.round(performance.now() - this.#startedAt)
  }

  log(event: SyncEvent): void {
    this.#options.onEvent?.(event)
  }

  count(change: Change): void {
    const { report } = this
    const { kind } = change
    report.changes.push(change)
    if (kind === 'delete') report.deleted++
    if (kind === 'rename') report.renamed++
    if (carriesContent(change)) {
      report[kind === 'create' ? 'created' : 'updated']++
      report.bytes += change.size
      const sides = kind === 'merge' || kind === 'keep-both' ? SIDES : [change.side]
      for (const side of sides) report[side === 'left' ? 'toLeft' : 'toRight']++
    }
    this.#options.onEvent?.({ event: 'change', ...change })
  }

  addConflict(conflict: Conflict): void {
    const { path } = conflict
    if (this.#options.mode !== 'two-way') {
      this.fail({
        path,
        message: `${path}: it is a file on one side and a folder on the other; both are left as they are`,
      })
      return
    }
    this.report.conflicts.push(conflict)
    this.log({ event: 'conflict', ...conflict })
  }

  /** For conflicts that a later pass has found again. */
  dropConflicts(paths: ReadonlySet<string>): void {
    this.report.conflicts = this.report.conflicts.filter(({ path }) => !paths.has(path))
  }

  warn(notice: Notice): void {
    this.report.warnings.push(notice)
    this.log({ event: 'warning', ...notice })
  }

  fail(notice: Notice): void {
    this.report.failures.push(notice)
    this.log({ event: 'failure', ...notice })
  }

  stop(stop: Stop): void {
    this.report.stop = stop
    this.log({ event: 'stop', ...stop })
  }

  finish(): SyncReport {
    const { report } = this
    this.#reopenUnsettled()
    const hasFailed =
      report.failures.length > 0 || (this.#options.conflict === 'error' && report.conflicts.length > 0)
    report.ok = !hasFailed && !report.stop && !report.interruption
    report.durationMs = this.durationMs
    this.log({ event: 'end', ok: report.ok, durationMs: report.durationMs, ...countsOf(report) })
    return report
  }

  /** A conflict stays open if what was to settle it failed, or was never reached. */
  #reopenUnsettled(): void {
    const { conflicts, changes, failures } = this.report
    if (conflicts.length === 0) return
    const contested = new Subtrees(conflicts.map(({ path }) => path))
    const changed = new Set(
      changes.map(({ path, otherPath = path }) => contested.holderOf(path) ?? contested.holderOf(otherPath)),
    )
    for (const { path } of failures) changed.delete(contested.holderOf(path))
    for (const conflict of conflicts) if (!changed.has(conflict.path)) conflict.outcome = undefined
  }
}
