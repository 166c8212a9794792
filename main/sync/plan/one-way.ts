import { joinLocation } from '../../../shared/location'
import type { ListedFile } from '../scan/listing'
import { isUntouched, likenessOfCopy, timePrecisionOf } from './compare'
import type { Planning } from './types'

export function planOneWay(planning: Planning): void {
  const { survey, options, plan, leftAlone } = planning
  for (const [path, source] of survey.left.files) {
    if (leftAlone.covers(path) || !options.filter.admitsFile(source)) continue
    const existing = survey.right.files.get(path)
    if (!existing) plan.actions.push({ kind: 'copy', path, side: 'right', source })
    else if (options.ignoreExisting) plan.unchanged++
    else if (likenessOfCopy(survey, path, source, existing, options.compare) === 'same')
      planSame(planning, path, source, existing)
    else if (options.skipNewer && existing.modifiedAt - source.modifiedAt >= timePrecisionOf(survey)) {
      const place = joinLocation(survey.right.location, existing.key)
      plan.warnings.push({ path, message: `${place}: left as it is, since it is newer than the source` })
    } else plan.actions.push({ kind: 'copy', path, side: 'right', source, replaces: existing })
  }
  if (options.mode !== 'mirror') return
  for (const [path, file] of survey.right.files) {
    if (survey.left.files.has(path) || leftAlone.covers(path) || !options.filter.admitsFile(file)) continue
    plan.actions.push({ kind: 'delete', path, side: 'right', file })
  }
}

function planSame(
  { survey, options, plan }: Planning,
  path: string,
  source: ListedFile,
  copy: ListedFile,
): void {
  if (options.mode === 'move') {
    plan.actions.push({ kind: 'delete', path, side: 'left', file: source, duplicate: copy })
    return
  }
  plan.unchanged++
  // One way, the baseline only spares later runs the work of hashing, or covers for a coarse clock.
  const isWorthKeeping = source.md5 !== undefined || copy.md5 !== undefined || timePrecisionOf(survey) > 1
  if (!isWorthKeeping || options.compare === 'size') return
  const agreement = survey.baseline.get(path)
  if (!isUntouched(source, agreement, 'left') || !isUntouched(copy, agreement, 'right'))
    plan.remember.push(path)
}
