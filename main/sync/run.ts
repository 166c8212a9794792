import { toWharfError, WharfError } from '../../shared/errors'
import { SIDES, type Side, type Sides, type SyncReport } from '../../shared/sync'
import { wharfHome } from '../base/paths'
import { Applier } from './apply/apply'
import { Journal } from './apply/journal'
import { refuseHiddenOverlap } from './apply/overlap-probe'
import { updateBaseline } from './apply/update-baseline'
import { RootWatch } from './apply/root-watch'
import { Throttle } from './apply/throttle'
import type { ApplyContext } from './apply/apply-context'
import { inspectAndPlan } from './inspect-and-plan'
import { scanRoots } from './scan-roots'
import type { RunOptions } from './options'
import { changeOfAction, fingerprintOf } from './plan/changes'
import { findStop } from './plan/guards'
import type { Action, Plan, Snapshot } from './plan/types'
import { Reporter } from './reporter'
import { keyOfLocalFolder, locationOf, withRoots, type Endpoint, type Root } from './roots'
import type { BaselineStore } from './state/baseline-store'
import { withBaseline } from './state/with-baseline'
import { newRunId, purgeTrash, Trash } from './trash'

interface Run {
  roots: Sides<Root>
  options: RunOptions & { home: string }
  reporter: Reporter
  watch: RootWatch
}

/**
 * Lists, plans and applies. What goes wrong with single files is in the report, and so is a cancellation
 * once files have begun to change. It throws if a side cannot be opened or listed.
 */
export async function runSync(left: Endpoint, right: Endpoint, given: RunOptions): Promise<SyncReport> {
  const { mode, dryRun = false, signal, retry, home = wharfHome() } = given
  if (given.bytesPerSecond !== undefined && !(given.bytesPerSecond > 0)) {
    throw new WharfError('usage', 'The bandwidth limit must be above 0.')
  }
  // A move removes the source, so files are always compared by content.
  const options = { ...given, home, compare: mode === 'move' ? 'checksum' : given.compare } as const
  const isTwoWay = mode === 'two-way'
  const reporter = new Reporter(newRunId(options.keepDays), options)
  const onWarning = (message: string): void => reporter.warn({ path: '', message })
  const onWait = (): void => options.onProgress?.({ phase: 'waiting', files: 0 })

  await withRoots({ left, right }, { home, retry, onWarning, allowsFile: !isTwoWay }, (roots) => {
    if (mode === 'move' && roots.left.isLinkToFile) {
      throw new WharfError(
        'bad-input',
        `${left}: it is a link. Move the file that it leads to, or use "wharf mv".`,
      )
    }
    options.onOpened?.(roots)
    refuseChangingHome(roots, options)
    const { runId } = reporter.report
    reporter.log({
      event: 'start',
      runId,
      mode,
      left: locationOf(roots.left),
      right: locationOf(roots.right),
      dryRun,
    })
    const access = { home, isTwoWay, isReadOnly: dryRun, signal, onWait }
    return withBaseline(roots, access, (store) =>
      planAndApply({ roots, options, reporter, watch: new RootWatch(roots) }, store),
    )
  })
  return reporter.finish()
}

async function planAndApply(run: Run, store: BaselineStore | undefined): Promise<void> {
  const { roots, options, reporter } = run
  const looking = {
    ...options,
    isTwoWay: options.mode === 'two-way',
    tidies: options.dryRun ? [] : sidesWritten(options),
  }
  const { snapshot, fetcher, filter, transfers } = await scanRoots(roots, store?.load() ?? new Map(), looking)
  for (const side of SIDES) reporter.log({ event: 'listed', side, files: snapshot[side].files.size })

  // A single file may be copied over an unrelated one, so equal size and time are not enough.
  const isOneFile = roots.left.fileKey !== undefined && options.compare !== 'size'
  const compare = isOneFile ? 'checksum' : options.compare
  const planOptions = { ...options, compare, filter, now: Date.now() } as const
  const plan = await inspectAndPlan(snapshot, fetcher, planOptions)
  reporter.report.unchanged = plan.unchanged
  for (const notice of plan.warnings) reporter.warn(notice)
  for (const notice of [...snapshot.left.unreadable, ...snapshot.right.unreadable, ...plan.failures])
    reporter.fail(notice)

  const stop = options.force ? undefined : findStop(snapshot, plan, planOptions)
  if (stop) reporter.stop(stop)
  if (stop && !options.dryRun) return
  for (const conflict of plan.conflicts) reporter.addConflict(conflict)

  const approved: Action[] = []
  const declined: Action[] = []
  for (const action of plan.actions) (isApproved(action, options) ? approved : declined).push(action)
  if (options.dryRun || !store) for (const action of approved) reporter.count(changeOfAction(action))
  else
    await apply(
      run,
      applyContextOf(run, snapshot, store),
      { ...plan, actions: approved },
      declined,
      transfers,
    )
}

/** Refuses a run that would change Wharf's data folder, whose database is open and holds secrets and sessions. */
function refuseChangingHome(roots: Sides<Root>, options: Run['options']): void {
  for (const side of options.mode === 'move' ? SIDES : sidesWritten(options)) {
    if (roots[side].fileKey === undefined && keyOfLocalFolder(roots[side], options.home) === '')
      throw new WharfError('bad-input', `${locationOf(roots[side])}: it is Wharf's own data folder`)
  }
}

function isApproved(action: Action, { decisions, approve }: RunOptions): boolean {
  if (decisions) return action.isDecided ?? false
  return approve?.(changeOfAction(action), fingerprintOf(action)) ?? true
}

function sidesWritten({ mode }: RunOptions): readonly Side[] {
  return mode === 'two-way' ? SIDES : ['right']
}

function applyContextOf(
  { roots, options, reporter, watch }: Run,
  snapshot: Snapshot,
  store: BaselineStore,
): ApplyContext {
  const { mode, signal, bytesPerSecond } = options
  const { runId } = reporter.report
  return {
    mode,
    roots,
    snapshot,
    store,
    signal,
    watch,
    journal: new Journal(roots, store, watch),
    trash: { left: new Trash(roots.left.storage, runId), right: new Trash(roots.right.storage, runId) },
    throttle: bytesPerSecond === undefined ? undefined : new Throttle(bytesPerSecond),
  }
}

async function apply(
  run: Run,
  context: ApplyContext,
  plan: Plan,
  declined: Action[],
  transfers: number,
): Promise<void> {
  const { roots, options, reporter } = run
  const { snapshot, journal, signal } = context
  // Expiry is measured from the start of the run, so that a long run never purges what it has just put in the
  // trash.
  const startedAt = Date.now() - reporter.durationMs
  for (const side of sidesWritten(options))
    if (snapshot[side].isMissing) await roots[side].storage.mkdir('', { signal })
  await refuseHiddenOverlap(context, plan.actions)
  try {
    for (const path of plan.forget) journal.add({ path })
    await updateBaseline(context, plan.remember, transfers)
    await journal.commit()
    // Bulk copying chooses its own concurrency, so it is off when `transfers` is set.
    const allowsBulk = options.transfers === undefined
    await new Applier(context, reporter, { ...options, transfers, allowsBulk }).apply(plan, declined)
  } finally {
    await journal.commit()
  }
  if (reporter.report.interruption) return
  for (const side of sidesWritten(options)) {
    await purgeTrash(roots[side].storage, startedAt, { signal }).catch((thrown) =>
      reporter.warn({
        path: '',
        message: `Expired files stay in the trash for now. ${toWharfError(thrown).message}`,
      }),
    )
  }
}
