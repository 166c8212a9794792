import { countOf, entryOf } from '../collections'
import { fieldsOfTail } from '../summary/echoes'
import { decodeSegment, type PathNode } from '../summary/path-tree'
import { spellingOf } from '../summary/spelling'
import { isApiWord, namesAFilePath } from '../vocabulary'
import { isPlural, wordsOf } from '../words'
import { answerAlike, isDistinctive, kindsOf, MAX_KINDS, outwardlyAlike, type Answer } from './answers'
import { isId, isIdEdge, type Branch } from './branches'
import type { CallIndex } from './call-index'
import { bestEcho } from './evidence'
import type { TrafficStatistics } from './traffic-statistics'
import { asOneValue, chainOf, extended, trailsBelow, type Piece, type Trail } from './trails'

/** A call below some place, read as a value that may span segments and the fixed names after it. */
export interface SpanValue {
  trail: Trail
  /** The first pieces of the trail, which make the value. */
  pieces: Piece[]
  /** The same as decoded text. */
  words: string[]
  /** The fixed name that follows, such as `/history`, or ''. */
  suffix: string
  /** The fields that repeated exactly the value. */
  fields: string[]
  answers: Answer[]
}

/** The values that were read below one place. */
export interface Values {
  all: readonly SpanValue[]
  /** Those of several segments, each once. */
  long: SpanValue[]
  /** How many different numbers of segments they have. */
  depths: number
}

export const textOf = ({ words }: SpanValue): string => words.join('/')
export const depthsOf = (values: readonly SpanValue[]): number => countOf(values, ({ words }) => words.length)
export const startsOf = (values: readonly SpanValue[]): number => countOf(values, ({ words }) => words[0])

const FILE_NAME = /[^.]\.(?!(?:php|aspx?|jsp|cgi|do|action)$)[a-z][a-z\d]{0,4}$/i
const FORMAT = /^\.(?:json|xml)$/

export function isFileName(text: string): boolean {
  return FILE_NAME.test(text)
}

/** Reads all calls below a place as if a parameter that spans segments began there. */
export function spanValuesBelow(
  starts: readonly { edge: string; branches: Branch[] }[],
  knowledge: TrafficStatistics,
): SpanValue[] {
  const index = knowledge.calls
  const trails = starts.flatMap(({ edge, branches }) =>
    branches.flatMap((branch) => trailsBelow(branch, extended([], edge, branch.node))),
  )
  if (!trails.some(mayHoldLongValue) || areTooVaried(trails, index)) return []
  const suffixes = suffixesAmong(trails, knowledge)
  return trails.map((trail) => {
    const end = trail.pieces.findIndex(({ text }, at) => suffixes.has(text) && mayBeSuffix(trail.pieces, at))
    const pieces = end < 0 ? trail.pieces : trail.pieces.slice(0, end)
    const named = withoutTrailingSlash(pieces)
    return {
      trail,
      pieces,
      words: named.map(({ text }) => decodeSegment(text.slice(1))),
      suffix: end < 0 ? '' : trail.pieces[end]!.text,
      fields: fieldsRepeating(named),
      answers: index.answersAt(trail),
    }
  })
}

/** One branch for each value, in which it is a single edge. */
export function asBranches(values: readonly SpanValue[]): Branch[] {
  const endings = new Set(values.map(({ pieces }) => pieces.at(-1)!.edges[1] ?? ''))
  const isFormat =
    endings.size === 1 && values.every(({ fields }) => fields.length === 0) && FORMAT.test([...endings][0]!)
  const empty = (node: PathNode): PathNode => ({ ...node, calls: new Map(), children: new Map() })
  return values.map(({ trail, pieces }) => {
    const { edges, node } = pieces.at(-1)!
    // After a colon stands an action.
    const ending = isFormat || edges[1]?.startsWith(':') ? edges[1]! : ''
    const links = [asOneValue(pieces, ending.length)]
    if (ending) links.push([ending, empty(node)])
    for (const piece of trail.pieces.slice(pieces.length))
      piece.edges.forEach((edge, at) => links.push([edge, empty(at === 0 ? piece.stem : piece.node)]))
    return { site: trail.site, node: chainOf(links, trail.node) }
  })
}

function withoutTrailingSlash(pieces: Piece[]): Piece[] {
  return pieces.at(-1)!.text === '/' ? pieces.slice(0, -1) : pieces
}

function fieldsRepeating(pieces: readonly Piece[]): string[] {
  const { stem } = pieces.at(-1)!
  if (pieces.length === 1) {
    const echo = stem.echoes && bestEcho({ echoes: stem.echoes })
    const isOnlyFolder = echo?.depth === 0 && pieces[0]!.node.calls.size === 0
    return echo?.isIdentifier && !isOnlyFolder ? [...stem.echoes!.keys()].sort() : []
  }
  if (stem.tails) return fieldsOfTail(stem, pieces.length)
  // Summaries of 0.2.0 only mark each piece of a file's path.
  const isInFilePath = (field: string): boolean => pieces.every(({ stem }) => stem.echoes?.get(field) === 0)
  return [...(stem.echoes?.keys() ?? [])]
    .filter((field) => namesAFilePath(field) && isInFilePath(field))
    .sort()
}

/** A word after the first piece that no body repeats as part of the value. */
function mayBeSuffix(pieces: readonly Piece[], at: number): boolean {
  const { text, edges } = pieces[at]!
  if (at === 0 || isIdEdge(edges[0]!) || spellingOf(text.slice(1)) !== 'word' || isFileName(text))
    return false
  return !pieces.some((_, last) => last >= at && fieldsRepeating(pieces.slice(0, last + 1)).length > 0)
}

/** The words that follow values and are no part of them, as `history` in `/pages/guides/setup/history`. */
function suffixesAmong(trails: readonly Trail[], knowledge: TrafficStatistics): Set<string> {
  const index = knowledge.calls
  const uses = new Map<string, { trail: Trail; at: number }[]>()
  for (const trail of trails) {
    trail.pieces.forEach(({ text }, at) => {
      if (mayBeSuffix(trail.pieces, at)) entryOf(uses, text, () => []).push({ trail, at })
    })
  }
  const suffixes = new Set<string>()
  const suspects = new Set<string>()
  for (const [text, all] of uses) {
    const parents = new Set(all.map(({ trail, at }) => trail.pieces[at - 1]!.node))
    const isCommon = wordsOf(text).every(isApiWord) || isPlural(text) || /^\/[_$]/.test(text)
    if (all.some(({ trail, at }) => knowledge.isIdentifier(text.slice(1), trail.pieces[at - 1]!.text)))
      continue
    if (all.some(({ trail, at }) => followsWholeValue(trail, at, isCommon, index))) suffixes.add(text)
    else if (parents.size >= (isCommon ? 2 : 3) || (isCommon && [...parents][0]!.calls.size > 0))
      suspects.add(text)
  }
  const isFree = ({ pieces }: Trail): boolean =>
    !pieces.some(({ text }, at) => (suffixes.has(text) || suspects.has(text)) && mayBeSuffix(pieces, at))
  const usual = kindsOf(
    trails.filter(isFree).flatMap((trail) => index.answersAt(trail)),
    answerAlike,
  )
  for (const text of suspects) {
    const answers = uses.get(text)!.flatMap(({ trail }) => index.answersAt(trail))
    const telling = answers.some(isDistinctive) ? answers.filter(isDistinctive) : answers
    const isStoredAlike =
      answers.length > 1 && answers.every((answer) => usual.some((other) => outwardlyAlike(answer, other)))
    if (!isStoredAlike && !telling.some((answer) => usual.some((other) => answerAlike(answer, other))))
      suffixes.add(text)
  }
  return suffixes
}

/** What stands before is an id, a file's name, or a value that comes back where this longer one does not. */
function followsWholeValue(trail: Trail, at: number, isCommon: boolean, index: CallIndex): boolean {
  const before = trail.pieces[at - 1]!
  if (isCommon && (isIdEdge(before.edges[0]!) || (isFileName(before.text) && before.node.calls.size > 0)))
    return true
  return (
    fieldsRepeating(trail.pieces.slice(0, at)).length > 0 &&
    index.answersAt(trail).some(isDistinctive) &&
    (isCommon || !trail.pieces[at]!.stem.echoes)
  )
}

/** Most paths have an id within two segments, which spares reading them. */
function mayHoldLongValue({ pieces }: Trail): boolean {
  if (
    pieces.some(
      ({ stem, text }, at) => at > 0 && (stem.tails || stem.echoes?.has('path') || isFileName(text)),
    )
  )
    return true
  return pieces.length > 1 && pieces.slice(0, 2).every(({ text }) => !isId(text.slice(1)))
}

function areTooVaried(trails: readonly Trail[], index: CallIndex): boolean {
  const kinds: Answer[] = []
  for (const trail of trails) {
    if (isFileName(trail.pieces.at(-1)!.text)) continue
    for (const answer of index.answersAt(trail))
      if (!kinds.some((kind) => outwardlyAlike(kind, answer)) && kinds.push(answer) >= MAX_KINDS) return true
  }
  return false
}
