import { compareKeys } from '../../storage/keys'
import { addFoldersAbove, Subtrees } from '../paths'
import { planFileFolderConflicts } from './file-folder-conflicts'
import { planFolders } from './folders'
import { planNameClashes } from './name-clashes'
import { checkNames } from './names'
import { planOneWay } from './one-way'
import { findRenames } from './renames'
import { planSkips } from './skips'
import { planTwoWay } from './two-way'
import type { Plan, Planning, PlanOptions, Snapshot } from './types'

/** Decides what a run does. It reads nothing but its arguments, and changes none of them. */
export function planSync(snapshot: Snapshot, options: PlanOptions): Plan {
  const { left, right } = snapshot
  const plan: Plan = {
    actions: [],
    conflicts: [],
    warnings: [],
    failures: [],
    unchanged: 0,
    remember: [],
    forget: [],
    revisit: [],
  }
  const unseen = [left, right]
    .flatMap(({ skipped, unreadable }) => [...skipped, ...unreadable])
    .map(({ path }) => path)
  const opaqueFolders = new Set<string>()
  for (const path of unseen) addFoldersAbove(opaqueFolders, path)
  const planning = {
    snapshot,
    options,
    plan,
    leftAlone: new Subtrees(unseen),
    opaqueFolders,
    copyPaths: new Set<string>(),
  }

  planSkips(planning)
  if (options.mode === 'two-way') planNameClashes(planning)
  planFileFolderConflicts(planning)
  if (options.mode === 'two-way') planTwoWay(planning)
  else planOneWay(planning)
  planBaselineRemovals(planning)
  findRenames(planning)
  planFolders(planning)
  checkNames(planning)
  plan.actions.sort((a, b) => compareKeys(a.path, b.path))
  plan.conflicts.sort((a, b) => compareKeys(a.path, b.path))
  return plan
}

/** The part of a plan that concerns only `scope`. */
export function planWithin(plan: Plan, scope: Subtrees): Plan {
  const inScope = ({ path }: { path: string }): boolean => scope.covers(path)
  return {
    ...plan,
    actions: plan.actions.filter(
      (action) => inScope(action) && (action.kind !== 'rename' || scope.covers(action.oldPath)),
    ),
    conflicts: plan.conflicts.filter(inScope),
    warnings: plan.warnings.filter(inScope),
    failures: plan.failures.filter(inScope),
    revisit: plan.revisit.filter((path) => scope.covers(path)),
  }
}

function planBaselineRemovals({
  snapshot: { left, right, baseline },
  options,
  plan,
  leftAlone,
}: Planning): void {
  for (const path of baseline.keys()) {
    if (left.files.has(path) || right.files.has(path) || left.folders.has(path) || right.folders.has(path))
      continue
    if (!leftAlone.covers(path) && options.filter.admitsPath(path)) plan.forget.push(path)
  }
}
