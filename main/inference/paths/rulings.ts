import type { Correction } from '../../../shared/endpoints'
import { BRACKETED_KEY, descendantsOf } from '../summary/path-tree'
import { isIdEdge, isSuffix } from './branches'
import type { Evidence } from './evidence'
import type { Segment } from './fork'
import type { Step } from './step'
import { DECISIVE } from './weights'

export type SegmentCorrection = Extract<Correction, { kind: 'segment' }> & {
  /** Its place among all corrections. */
  rank: number
}

/** A correction lists at most so many of a parameter's values. */
export const MAX_LISTED_VALUES = 12

export function segmentCorrections(all: readonly Correction[]): SegmentCorrection[] {
  return all.flatMap((each, rank) => (each.kind === 'segment' ? { ...each, rank } : []))
}

const parameter = (reason: string): Evidence => ({ weight: DECISIVE, reason })
const literal = (reason: string): Evidence => ({ weight: -DECISIVE, reason })
const fromUser = (isParameter: boolean, reason: string): Evidence => ({
  ...(isParameter ? parameter : literal)(reason),
  isFromUser: true,
})

/** What settles a segment without any weighing. */
export function rulingOn(
  segment: Segment,
  corrections: readonly SegmentCorrection[],
  hasDeclaredSibling: boolean,
): Evidence | undefined {
  const { edge, branches, pattern } = segment
  if (isSuffix(edge) || edge === '/') return literal('It ends the path.')
  const correction = corrections.findLast(({ value }) => value === undefined || `/${value}` === edge)
  if (pattern && !(correction && winsOverTemplate(correction, segment)))
    return fromUser(pattern.includes('{'), 'Your template says so.')
  if (edge.startsWith('*')) return parameter(`Many different ${edge === '*id' ? 'ids' : 'names'} stand here.`)
  if (edge === BRACKETED_KEY) return parameter('It is a key in brackets.')
  if (edge.includes('{')) return parameter('The source declares it a parameter.')
  if (correction)
    return {
      ...fromUser(
        correction.isParameter,
        `You made it a ${correction.isParameter ? 'parameter' : 'literal'}.`,
      ),
      since: corrections.findLast((each) => namesValue(each, edge.slice(1)))?.rank ?? -1,
    }
  if (branches.some(({ node }) => node.isDeclared) || (hasDeclaredSibling && isWrittenOut(segment)))
    return literal('The source declares it a literal.')
  return undefined
}

/** The later wins. But a chosen literal stays one where a template agrees, or only has a plain parameter. */
function winsOverTemplate(
  { rank, value, isParameter }: SegmentCorrection,
  { pin, pattern }: Segment,
): boolean {
  const stays = !pattern!.includes('{') || (value !== undefined && pattern === '/{}')
  return rank > pin!.rank || (!isParameter && stays)
}

function namesValue({ value, values }: SegmentCorrection, text: string): boolean {
  if (value !== undefined) return value === text
  return !values || values.length >= MAX_LISTED_VALUES || values.includes(text)
}

/** An author who wrote `:id` in this place, and a word for another request, meant the word. */
function isWrittenOut({ edge, branches }: Segment): boolean {
  const calls = branches
    .flatMap(({ node }) => descendantsOf(node))
    .flatMap(({ calls }) => [...calls.values()])
  return !isIdEdge(edge) && calls.some(({ docs }) => docs)
}

/** A correction still applies when a segment above it has since become a parameter, a literal or part of a span. */
export function appliesBelow(parent: string, steps: readonly Step[]): boolean {
  let rest = parent
  // Below a value that the user made a literal, too few samples may be left to show the other parameters.
  let isSplitOff = false
  // All of a template's literals are ruled on. Only one right after a name that both share may have been a value.
  let followsOwnName = false
  for (const [index, { pattern, isParameter, members }] of steps.entries()) {
    const isRuledLiteral = members.some(({ score }) => score < -DECISIVE / 2)
    const wasParameter =
      isSplitOff || pattern === '/{+}' || (isRuledLiteral && (followsOwnName || isCorrected(steps[index]!)))
    const spellings: string[] = [
      pattern,
      ...members.map(({ edge }) => edge),
      ...(wasParameter ? ['/{}'] : []),
    ]
    const found = spellings.find(
      (text) => rest.startsWith(text) && /^(?:$|[/(])/.test(rest.slice(text.length)),
    )
    if (found === undefined) return false
    rest = rest.slice(found.length)
    if (pattern === '/{+}' && !steps[index + 1]?.isParameter) rest = rest.replace(/^(?:\/\{\})+/, '')
    followsOwnName = !isParameter && found === pattern
    if (found === '/{}' && !isParameter) isSplitOff ||= isCorrected(steps[index]!)
  }
  return rest === ''
}

/** Whether a correction of a segment, rather than a template or inference, settled any of its values. */
export function isCorrected({ members }: Step): boolean {
  return members.some(({ clues }) => clues.some(({ since }) => since !== undefined))
}
