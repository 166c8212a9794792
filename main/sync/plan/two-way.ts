import { otherSide, type Side } from '../../../shared/sync'
import type { ListedFile } from '../scan/listing'
import { changeOf, isUntouched, compareContent } from './compare'
import { planFileConflict } from './conflicts'
import type { Planning } from './types'

export function planTwoWay(planning: Planning): void {
  const { left, right } = planning.snapshot
  for (const [path, file] of left.files) {
    if (planning.leftAlone.covers(path)) continue
    const other = right.files.get(path)
    if (other) planOnBothSides(planning, path, file, other)
    else planOnOneSide(planning, path, 'left', file)
  }
  for (const [path, file] of right.files) {
    if (!left.files.has(path) && !planning.leftAlone.covers(path))
      planOnOneSide(planning, path, 'right', file)
  }
}

function planOnOneSide(planning: Planning, path: string, side: Side, file: ListedFile): void {
  const { snapshot, options, plan } = planning
  if (!options.filter.admitsFile(file)) return
  const change = changeOf(file, snapshot.baseline.get(path), side)
  if (change === 'created' || options.copyBack) {
    plan.actions.push({ kind: 'copy', path, side: otherSide(side), source: file })
  } else if (change === 'unchanged') plan.actions.push({ kind: 'delete', path, side, file })
  else planFileConflict(planning, path)
}

function planOnBothSides(planning: Planning, path: string, left: ListedFile, right: ListedFile): void {
  const { snapshot, options, plan } = planning
  const baselineEntry = snapshot.baseline.get(path)
  const isOnRecord = isUntouched(left, baselineEntry, 'left') && isUntouched(right, baselineEntry, 'right')
  // Nearly every file of a run: untouched, and not read for any other reason.
  if (isOnRecord && left.size === right.size && left.md5 === undefined && right.md5 === undefined) {
    plan.unchanged++
    return
  }
  const isLeftChanged = changeOf(left, baselineEntry, 'left') !== 'unchanged'
  const isRightChanged = changeOf(right, baselineEntry, 'right') !== 'unchanged'
  const content = compareContent(left, right)
  const areTakenAsEqual = baselineEntry ? !isLeftChanged && !isRightChanged : options.compare === 'size'

  if (content === 'same' || (content === 'in-doubt' && areTakenAsEqual)) {
    plan.unchanged++
    if (!isOnRecord || isLeftChanged || isRightChanged) plan.remember.push(path)
  } else if (isLeftChanged !== isRightChanged) {
    const [source, replaces] = isLeftChanged ? [left, right] : [right, left]
    const side = isLeftChanged ? 'right' : 'left'
    if (options.filter.admitsFile(source)) plan.actions.push({ kind: 'copy', path, side, source, replaces })
  } else if (options.filter.admitsFile(left) || options.filter.admitsFile(right)) {
    planFileConflict(planning, path)
  }
}
