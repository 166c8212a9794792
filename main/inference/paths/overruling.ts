import type { Correction } from '../../../shared/endpoints'
import { withoutBase } from './pins'

/** Whether a correction of one segment may say something else than a template, so that their order matters. */
export function overrules(correction: Correction, template: string): boolean {
  if (correction.kind !== 'segment' && correction.kind !== 'parameterName') return false
  const isOpposed = (segment: string): boolean => {
    if (correction.kind === 'parameterName') return segment.includes('{')
    if (segment.includes('{')) return !correction.isParameter
    return (
      correction.isParameter &&
      (correction.value === undefined || correction.value.startsWith(segment.split('.')[0]!))
    )
  }
  return withoutBase(`${correction.parent}/{}`).some((start) =>
    withoutBase(template).some((whole) => {
      const [above, segments] = [start.split('/').slice(0, -1), whole.split('/')]
      const isAlike = above.every(
        (text, index) => text === segments[index] || `${text}${segments[index]}`.includes('{'),
      )
      return isAlike && segments.length > above.length && isOpposed(segments[above.length]!)
    }),
  )
}
