import { otherSide, SIDES, type Conflict, type ConflictSide, type Side } from '../../../shared/sync'
import { outcomeByRule, renamedSide } from '../../../shared/sync-rules'
import { nameOf, parentKey } from '../../storage/keys'
import type { Decision } from '../options'
import { stampOf, type ListedFile } from '../scan/listing'
import { filesAt, timePrecisionOf } from './compare'
import type { Action, Planning } from './types'

/** Leaves room for the suffix within the 255 bytes that disks allow a name. */
const LONGEST_STEM_BYTES = 200

/** Both sides changed a file, or one changed it and the other deleted it. */
export function planFileConflict(planning: Planning, path: string): void {
  const { snapshot, plan } = planning
  const files = filesAt(snapshot, path)
  const conflict: Conflict = {
    kind: files.left && files.right ? 'content' : 'edit-and-delete',
    path,
    left: describeFile(planning, path, files.left),
    right: describeFile(planning, path, files.right),
    fingerprint: SIDES.map((side) => files[side] && stampOf(files[side])).join('|'),
    timePrecisionMs: timePrecisionOf(snapshot),
  }
  const decision = decide(planning, conflict)
  if (decision)
    plan.actions.push({ ...actionFor(planning, conflict, decision), isDecided: decision.isDecided })
}

export function describeFile(
  { snapshot }: Planning,
  path: string,
  file: ListedFile | undefined,
): ConflictSide {
  if (!file) return { change: 'deleted' }
  const { key, size, modifiedAt, version } = file
  return {
    change: snapshot.baseline.has(path) ? 'edited' : 'created',
    item: { key, size, modifiedAt, version },
  }
}

/** Puts the conflict in the plan, and gives the user's decision on it, or else the strategy's. */
export function decide(
  { options, plan }: Planning,
  conflict: Conflict,
): (Decision & { isDecided: boolean }) | undefined {
  const { fingerprint } = conflict
  const given = options.decisions?.get(conflict.path)
  const isDecided =
    given?.fingerprint === fingerprint && (given.outcome !== 'merged' || conflict.kind === 'content')
  const strategy = options.mode === 'two-way' ? (options.conflict ?? 'newer') : 'error'
  const byRule = options.decisions ? undefined : outcomeByRule(conflict, strategy)
  const decision = isDecided ? given : byRule && { fingerprint, outcome: byRule }
  plan.conflicts.push({ ...conflict, outcome: decision?.outcome })
  return decision && { ...decision, isDecided }
}

/** `notes.txt` gives `notes.conflict-20260131-094500.txt`, numbered if that is taken. */
export function conflictCopyPath({ snapshot, options, copyPaths }: Planning, path: string): string {
  const [, name = '', extension = ''] = /^(.+?)((?:\.tar)?\.[^.]{1,10})?$/su.exec(nameOf(path)) ?? []
  const letters = [...name]
  while (Buffer.byteLength(letters.join('')) > LONGEST_STEM_BYTES) letters.pop()
  const time = new Date(options.now).toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-')
  const isTaken = (candidate: string): boolean =>
    copyPaths.has(candidate) ||
    SIDES.some((side) => snapshot[side].files.has(candidate) || snapshot[side].folders.has(`${candidate}/`))
  for (let number = 1; ; number++) {
    const suffix = `.conflict-${time}${number > 1 ? `-${number}` : ''}`
    const candidate = parentKey(path) + letters.join('') + suffix + extension
    if (isTaken(candidate)) continue
    copyPaths.add(candidate)
    return candidate
  }
}

function actionFor(planning: Planning, conflict: Conflict, decision: Decision): Action {
  const { path } = conflict
  const files = filesAt(planning.snapshot, path)
  const { left, right } = files
  if (decision.outcome === 'merged') {
    return {
      kind: 'merge',
      path,
      side: 'left',
      files: { left: left!, right: right! },
      content: decision.content,
    }
  }
  if (decision.outcome === 'both' && left && right) {
    const side = renamedSide(conflict)
    const copyPath = conflictCopyPath(planning, path)
    return { kind: 'keep-both', path, side, file: files[side]!, winner: files[otherSide(side)], copyPath }
  }
  const survivor: Side = left ? 'left' : 'right'
  const side = otherSide(decision.outcome === 'both' ? survivor : decision.outcome)
  const source = files[otherSide(side)]
  return source
    ? { kind: 'copy', path, side, source, replaces: files[side] }
    : { kind: 'delete', path, side, file: files[side]! }
}
