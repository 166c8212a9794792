// The corrections that change an endpoint's path, each made from its segments as they are.
import { templateOfSegments, type Correction, type PathSegment } from './endpoints'

/** Switches the segment at `index` between literal and parameter. For a parameter, `value` picks just one of its values. */
export function flipSegment(segments: readonly PathSegment[], index: number, value?: string): Correction {
  const { text, isParameter, values } = segments[index]!
  const parent = parentOf(segments, index)
  if (!isParameter) return { kind: 'segment', parent, value: text.slice(1), isParameter: true }
  return { kind: 'segment', parent, isParameter: false, ...(value === undefined ? { values } : { value }) }
}

/** Lets the parameter at `index` span segments, or not. One that spans takes in the parameters right after it. */
export function setMultiSegment(
  segments: readonly PathSegment[],
  index: number,
  isMultiSegment: boolean,
): Correction {
  const after = segments.slice(index + 1)
  const fixed = isMultiSegment ? after.findIndex(({ isParameter }) => !isParameter) : 0
  const changed = [
    ...segments.slice(0, index),
    { ...segments[index]!, isMultiSegment },
    ...(fixed < 0 ? [] : after.slice(fixed)),
  ]
  return { kind: 'template', template: templateOfSegments(changed) }
}

export function renameParameter(segments: readonly PathSegment[], index: number, name: string): Correction {
  return { kind: 'parameterName', parent: parentOf(segments, index), name }
}

/**
 * A template stands beside the literals that the user chose, and inherits no correction of a wider one. So where
 * it turns a chosen literal into a parameter, or a parameter into a literal, the segment is corrected too.
 */
export function setTemplate(segments: readonly PathSegment[], template: string): Correction[] {
  const typed = template.split(/(?=\/)/)
  const flips = segments.flatMap(({ isParameter, isCorrected }, index) => {
    const text = typed.length === segments.length ? typed[index]! : '/'
    if (isParameter) return /^\/[^{]+$/.test(text) ? flipSegment(segments, index, text.slice(1)) : []
    return isCorrected && text.startsWith('/{') ? flipSegment(segments, index) : []
  })
  return [...flips, { kind: 'template', template }]
}

function parentOf(segments: readonly PathSegment[], index: number): string {
  return segments
    .slice(0, index)
    .map(({ text }) => text.replace(/\{[^}]*\}/g, '{}'))
    .join('')
}
