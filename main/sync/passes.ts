// A pass lists both sides, plans and applies. A run is one pass, unless it has settled a clash of names.
import { toWharfError } from '../../shared/errors'
import { plural } from '../../shared/format'
import { SIDES, type Change, type Side, type Sides, type Stop } from '../../shared/sync'
import { Applier } from './apply/apply'
import type { ApplyContext } from './apply/apply-context'
import { Journal } from './apply/journal'
import { refuseHiddenOverlap } from './apply/overlap-probe'
import type { RootWatch } from './apply/root-watch'
import { Throttle } from './apply/throttle'
import { updateBaseline } from './apply/update-baseline'
import { inspectAndPlan } from './inspect-and-plan'
import type { RunOptions } from './options'
import { Subtrees } from './paths'
import { changeOfAction, fingerprintOf } from './plan/changes'
import { findStop } from './plan/guards'
import { planWithin } from './plan/plan'
import type { Action, Plan, Snapshot } from './plan/types'
import type { Reporter } from './reporter'
import type { Root } from './roots'
import { scanRoots } from './scan-roots'
import type { BaselineStore } from './state/baseline-store'
import { purgeExpired } from './trash/expiry'
import { findSweptEdits } from './trash/tombstones'
import { Trash } from './trash/trash'

/** Clashes within clashes take a pass each. Any that are left wait for the next run. */
const MAX_PASSES = 4

export interface Run {
  roots: Sides<Root>
  options: RunOptions & { home: string }
  reporter: Reporter
  watch: RootWatch
}

export async function planAndApply(run: Run, store: BaselineStore | undefined): Promise<void> {
  const { roots, options, reporter } = run
  const { report } = reporter
  let revisit = await runPass(run, store)
  if (options.dryRun || report.stop) return
  // What follows from a settled clash was approved along with it.
  const followUp = { ...run, options: { ...options, approve: undefined, decisions: undefined } }
  for (let pass = 1; pass < MAX_PASSES && revisit.length > 0 && !report.interruption; pass++)
    revisit = await runPass(followUp, store, new Subtrees(revisit))
  for (const side of report.interruption ? [] : sidesWritten(options)) {
    await purgeExpired(roots[side].storage, reporter.durationMs, { signal: options.signal }).catch((thrown) =>
      reporter.warn({
        path: '',
        message: `Expired files stay in the trash for now. ${toWharfError(thrown).message}`,
      }),
    )
  }
}

/** Gives the paths that need another pass. */
async function runPass(run: Run, store: BaselineStore | undefined, scope?: Subtrees): Promise<string[]> {
  const { options, reporter } = run
  const { snapshot, plan, transfers, stop } = await makePlan(run, store, scope)
  for (const notice of plan.warnings) reporter.warn(notice)
  const unreadable = scope ? [] : [...snapshot.left.unreadable, ...snapshot.right.unreadable]
  for (const notice of [...unreadable, ...plan.failures]) reporter.fail(notice)
  if (stop) reporter.stop(stop)
  if (stop && !options.dryRun) return []
  if (scope) reporter.dropConflicts(new Set(plan.conflicts.map(({ path }) => path)))
  for (const conflict of plan.conflicts) reporter.addConflict(conflict)

  const approved: Action[] = []
  const declined: Action[] = []
  for (const action of plan.actions) (isApproved(action, options) ? approved : declined).push(action)
  const doneBefore = reporter.report.changes.length
  if (options.dryRun || !store) for (const action of approved) reporter.count(changeOfAction(action))
  else
    await apply(
      run,
      applyContextOf(run, snapshot, store),
      { ...plan, actions: approved },
      declined,
      transfers,
    )

  if (plan.revisit.length === 0) return []
  const waiting = new Subtrees(plan.revisit)
  const holdersOf = ({ path, otherPath = path }: Change): string[] =>
    [path, otherPath].flatMap((each) => waiting.holderOf(each) ?? [])
  // Another pass would do what was declined after all.
  const withheld = new Set(declined.map(changeOfAction).flatMap(holdersOf))
  const done = reporter.report.changes.slice(doneBefore)
  return done.flatMap(holdersOf).filter((path) => !withheld.has(path))
}

async function makePlan(
  { roots, options, reporter }: Run,
  store: BaselineStore | undefined,
  scope: Subtrees | undefined,
): Promise<{ snapshot: Snapshot; plan: Plan; transfers: number; stop?: Stop }> {
  const isTwoWay = options.mode === 'two-way'
  const baseline = store?.load() ?? new Map()
  const looking = { ...options, isTwoWay, tidies: options.dryRun ? [] : sidesWritten(options) }
  const { snapshot, fetcher, filter, transfers } = await scanRoots(roots, baseline, looking)
  for (const side of SIDES) reporter.log({ event: 'listed', side, files: snapshot[side].files.size })
  const swept =
    isTwoWay && store ? await findSweptEdits(roots, snapshot, store, { signal: options.signal }) : []
  // Without its past, such a file is a new one, and is copied back.
  for (const path of swept) baseline.delete(path)

  // A single file may be copied over an unrelated one, so equal size and time are not enough.
  const isOneFile = roots.left.fileKey !== undefined && options.compare !== 'size'
  const compare = isOneFile ? 'checksum' : options.compare
  const planOptions = { ...options, compare, filter, now: Date.now() } as const
  const plan = await inspectAndPlan(snapshot, fetcher, planOptions)
  for (const path of swept)
    plan.warnings.push({
      path,
      message: `${path}: it was deleted just as it was edited, so the edit is put back`,
    })
  if (scope) return { snapshot, plan: withoutDeletions(planWithin(plan, scope)), transfers }
  reporter.report.unchanged = plan.unchanged
  return {
    snapshot,
    plan,
    transfers,
    stop: options.force ? undefined : findStop(snapshot, plan, planOptions),
  }
}

/** No preview has shown these, and no guard has counted them. Those that only free a name are part of the settling. */
function withoutDeletions(plan: Plan): Plan {
  const actions = plan.actions.filter(({ kind, clears }) => kind !== 'delete' || clears)
  const count = plan.actions.length - actions.length
  if (count === 0) return plan
  const message = `Leaving ${plural(count, 'deletion')} for the next run, since a clash of names was in the way.`
  return { ...plan, actions, warnings: [...plan.warnings, { path: '', message }] }
}

function isApproved(action: Action, { decisions, approve }: RunOptions): boolean {
  if (decisions) return action.isDecided ?? false
  return approve?.(changeOfAction(action), fingerprintOf(action)) ?? true
}

export function sidesWritten({ mode }: RunOptions): readonly Side[] {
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
}
