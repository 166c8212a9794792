import { formatCount, plural } from '../../../shared/format'
import { otherSide, SIDES, type Side, type Stop } from '../../../shared/sync'
import type { Action, Plan, PlanOptions, Snapshot } from './types'

/** Below these counts, a high percentage of deletions or edits is not suspicious. */
const MIN_SUSPECT_DELETIONS = 5
const MIN_SUSPECT_EDITS = 10

/** A reason to stop the run, if the plan suggests an unmounted drive, a wrong path or an accident. */
export function findStop(snapshot: Snapshot, plan: Plan, options: PlanOptions): Stop | undefined {
  if (options.mode === 'move') return undefined
  for (const side of SIDES) {
    const stop =
      options.mode === 'two-way' || side === 'left'
        ? suspectSource(snapshot, plan, options, side)
        : suspectCopy(snapshot, options)
    if (stop) return { ...stop, side }
  }
  return undefined
}

type StopReason = Omit<Stop, 'side'> | undefined

function suspectSource(snapshot: Snapshot, plan: Plan, options: PlanOptions, side: Side): StopReason {
  const isTwoWay = options.mode === 'two-way'
  const [own, other] = [snapshot[side], snapshot[otherSide(side)]]
  const effects = plan.actions.filter((action) => action.side !== side && !action.isDecided)
  const deletions = effects.filter((action) => deletesSyncedFile(snapshot, action)).length
  const edits = effects.filter((action) => action.kind === 'copy' && action.replaces).length
  const consequence = `Going on would delete ${plural(deletions, 'file')} in ${other.location}.`

  if (isTwoWay && own.isMissing && snapshot.baseline.size > 0 && !options.copyBack) {
    const message = `${own.location} is missing. Is its drive connected?${deletions > 0 ? ` ${consequence}` : ''}`
    return { reason: 'missing', message }
  }
  if (deletions > 0 && own.files.size === 0) {
    return { reason: 'emptied', message: `${own.location} has no files. ${consequence}` }
  }
  if (deletions + edits === 0) return undefined
  const known = isTwoWay
    ? [...other.files.keys()].filter((path) => snapshot.baseline.has(path)).length
    : other.files.size
  if (deletions >= MIN_SUSPECT_DELETIONS && deletions > known / 2) {
    const message = `${own.location} lacks ${formatCount(deletions)} of ${plural(known, 'file')}. ${consequence}`
    return { reason: 'mostly-deleted', message }
  }
  // A one-off one-way command is expected to replace files, so mass edits do not stop it.
  if ((isTwoWay || options.isEstablished) && known >= MIN_SUSPECT_EDITS && edits + deletions >= known) {
    const message = `Every file in ${own.location} has changed. Going on would replace ${plural(edits, 'file')} in ${other.location}.`
    return { reason: 'all-changed', message }
  }
  return undefined
}

/** What is set aside may also be a mere duplicate, which the other side never had. */
function deletesSyncedFile({ baseline }: Snapshot, action: Action): boolean {
  if (action.kind !== 'set-aside') return action.kind === 'delete'
  return action.copyPath === undefined && baseline.has(action.path)
}

/** An empty destination may be an unmounted drive's mount point, and copying there would fill the wrong disk. */
function suspectCopy({ left, right }: Snapshot, { isEstablished }: PlanOptions): StopReason {
  if (!isEstablished || right.files.size > 0 || left.files.size === 0) return undefined
  const state = right.isMissing ? 'is missing' : 'has no files any more'
  const consequence = `Going on would copy ${plural(left.files.size, 'file')} there.`
  return {
    reason: right.isMissing ? 'missing' : 'emptied',
    message: `${right.location} ${state}. Is its drive connected? ${consequence}`,
  }
}
