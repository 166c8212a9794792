import { joinLocation } from '../../../shared/location'
import type { ListedFile } from '../scan/listing'
import { isUntouched, compareCopy, timePrecisionOf } from './compare'
import type { Planning } from './types'

export function planOneWay(planning: Planning): void {
  const { snapshot, options, plan, leftAlone } = planning
  for (const [path, source] of snapshot.left.files) {
    if (leftAlone.covers(path) || !options.filter.admitsFile(source)) continue
    const existing = snapshot.right.files.get(path)
    if (!existing) plan.actions.push({ kind: 'copy', path, side: 'right', source })
    else if (options.ignoreExisting) plan.unchanged++
    else if (compareCopy(snapshot, path, source, existing, options.compare) === 'same')
      planSame(planning, path, source, existing)
    else if (options.skipNewer && existing.modifiedAt - source.modifiedAt >= timePrecisionOf(snapshot)) {
      const place = joinLocation(snapshot.right.location, existing.key)
      plan.warnings.push({ path, message: `${place}: left as it is, since it is newer than the source` })
    } else plan.actions.push({ kind: 'copy', path, side: 'right', source, replaces: existing })
  }
  if (options.mode !== 'mirror') return
  for (const [path, file] of snapshot.right.files) {
    if (snapshot.left.files.has(path) || leftAlone.covers(path) || !options.filter.admitsFile(file)) continue
    plan.actions.push({ kind: 'delete', path, side: 'right', file })
  }
}

function planSame(
  { snapshot, options, plan }: Planning,
  path: string,
  source: ListedFile,
  copy: ListedFile,
): void {
  if (options.mode === 'move') {
    plan.actions.push({ kind: 'delete', path, side: 'left', file: source, duplicate: copy })
    return
  }
  plan.unchanged++
  // In one-way runs, a baseline entry is useful only to avoid hashing again, or where timestamps are coarse.
  const isWorthKeeping = source.md5 !== undefined || copy.md5 !== undefined || timePrecisionOf(snapshot) > 1
  if (!isWorthKeeping || options.compare === 'size') return
  const baselineEntry = snapshot.baseline.get(path)
  if (!isUntouched(source, baselineEntry, 'left') || !isUntouched(copy, baselineEntry, 'right'))
    plan.remember.push(path)
}
