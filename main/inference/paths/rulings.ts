import type { Correction } from '../../../shared/endpoints'
import { BRACKETED_KEY, descendantsOf } from '../summary/path-tree'
import { isIdEdge, isSuffix } from './branches'
import type { Evidence } from './evidence'
import type { Segment } from './fork'
import type { Step } from './step'
import { DECISIVE } from './weights'

export type SegmentCorrection = Extract<Correction, { kind: 'segment' }> & {
  /** It came after the user's last template, and so wins over them all. */
  isLatest: boolean
}

export function segmentCorrections(all: readonly Correction[]): SegmentCorrection[] {
  const lastTemplate = all.findLastIndex(({ kind }) => kind === 'template')
  return all.flatMap((each, index) =>
    each.kind === 'segment' ? { ...each, isLatest: index > lastTemplate } : [],
  )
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
  if (pattern && !correction?.isLatest) return fromUser(pattern.includes('{'), 'Your template says so.')
  if (edge.startsWith('*')) return parameter(`Many different ${edge === '*id' ? 'ids' : 'names'} stand here.`)
  if (edge === BRACKETED_KEY) return parameter('It is a key in brackets.')
  if (edge.includes('{')) return parameter('The source declares it a parameter.')
  if (correction)
    return fromUser(
      correction.isParameter,
      `You made it a ${correction.isParameter ? 'parameter' : 'literal'}.`,
    )
  if (branches.some(({ node }) => node.isDeclared) || (hasDeclaredSibling && isWrittenOut(segment)))
    return literal('The source declares it a literal.')
  return undefined
}

/** An author who wrote `:id` in this place, and a word for another request, meant the word. */
function isWrittenOut({ edge, branches }: Segment): boolean {
  const calls = branches
    .flatMap(({ node }) => descendantsOf(node))
    .flatMap(({ calls }) => [...calls.values()])
  return !isIdEdge(edge) && calls.some(({ docs }) => docs)
}

/** A correction still applies when the user has since turned a segment above it into a parameter or a literal. */
export function appliesBelow(parent: string, steps: readonly Step[]): boolean {
  let rest = parent
  for (const { pattern, members } of steps) {
    const wasParameter = pattern === '/{+}' || members.some(({ score }) => score < -DECISIVE / 2)
    const spellings = [pattern, ...members.map(({ edge }) => edge), ...(wasParameter ? ['/{}'] : [])]
    const found = spellings.find(
      (text) => rest.startsWith(text) && /^(?:$|[/(])/.test(rest.slice(text.length)),
    )
    if (found === undefined) return false
    rest = rest.slice(found.length)
  }
  return rest === ''
}
