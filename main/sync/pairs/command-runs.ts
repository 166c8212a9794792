import { isDeepStrictEqual } from 'node:util'
import { WharfError } from '../../../shared/errors'
import { otherSide, type Conflict, type Filters, type Sides, type SyncReport } from '../../../shared/sync'
import { withDatabase } from '../../base/with-database'
import { withLocation } from '../../storage/locations'
import type { RunOptions } from '../options'
import { Subtrees } from '../paths'
import { addressOf, type Root } from '../roots'
import { baselineKeyOf } from '../state/baseline-store'
import { PairStore, SYNC_MODES, type StoredPair } from './pair-store'
import { detailsOf, reportOfFailure, summaryOf } from './summaries'

interface CommandRun extends Pick<RunOptions, 'mode' | 'filters'> {
  roots: Sides<Root>
  startedAt: number
  outcome: SyncReport | WharfError
}

/** Adds a run from the command line to the history of each saved pair that does the same job. */
export function recordCommandRun(home: string, run: CommandRun): Promise<void> {
  return withDatabase(home, async (database) => {
    const store = new PairStore(database)
    const places = baselineKeyOf(run.roots)
    for (const pair of store.list()) {
      if (pair.places !== places || SYNC_MODES[pair.settings.mode] !== run.mode) continue
      const left = await withLocation(pair.settings.left, { home }, async ({ storage, key }) =>
        storage.sub(key).address(),
      )
      const isReversed = left !== addressOf(run.roots.left)
      if (!isReversed || run.mode === 'two-way') record(store, pair, run, isReversed)
    }
  })
}

function record(store: PairStore, pair: StoredPair, run: CommandRun, isReversed: boolean): void {
  const given = run.outcome instanceof WharfError ? reportOfFailure(run.outcome) : run.outcome
  const report = isReversed ? reversed(given) : given
  const summary = summaryOf(report, 'hand', run.startedAt)
  // Several pairs may have the same locations, and each needs a run id of its own.
  store.addRun(pair.id, { ...summary, id: `${summary.id}/${pair.id}`, isCommand: true }, detailsOf(report))
  if (run.outcome instanceof WharfError || report.stop) return
  if (isDeepStrictEqual(filtersSet(run.filters), filtersSet(pair.settings.filters))) {
    store.setConflicts(pair.id, report.conflicts)
  } else {
    // The command used other filters than the pair, so its result counts only for the paths that it changed.
    const changed = new Subtrees(report.changes.map(({ path }) => path))
    store.dropConflicts(pair.id, (path) => changed.covers(path))
  }
}

function filtersSet(filters: Filters = {}): Filters {
  return Object.fromEntries(Object.entries(filters).filter(([, value]) => String(value ?? '') !== ''))
}

/** The report as it would be with the sides given in the other order. */
function reversed(report: SyncReport): SyncReport {
  const { toLeft, toRight, changes, conflicts, stop } = report
  return {
    ...report,
    toLeft: toRight,
    toRight: toLeft,
    changes: changes.map((change) => ({ ...change, side: otherSide(change.side) })),
    conflicts: conflicts.map(reversedConflict),
    stop: stop && { ...stop, side: otherSide(stop.side) },
  }
}

function reversedConflict(conflict: Conflict): Conflict {
  const { left, right, fingerprint } = conflict
  return { ...conflict, left: right, right: left, fingerprint: fingerprint.split('|').reverse().join('|') }
}
