import { addCount } from '../collections'
import { isPathPrefix } from '../vocabulary'
import { spellingOf } from './spelling'

/** Where bodies repeated a segment of their own request's path. Summaries of 0.2.0 have only `echoes`. */
export interface Echoes {
  /** The fields that repeated this segment, each with the least depth at which it did. */
  echoes: Map<string, number> | undefined
  /** In how many exchanges each of them did. */
  echoCounts: Map<string, number> | undefined
  /** The fields that repeated several segments ending in this one, each with a bit for every number of segments. */
  tails: Map<string, number> | undefined
}

/** One edge of a request's path, while its exchange is folded. */
export interface PathStep<Node extends Echoes = Echoes> {
  node: Node
  /** The segment, decoded and in lower case. */
  folded: string
  /** The fields that have repeated it in this exchange. */
  echoed?: string[]
}

const LONGEST_TAIL = 30

export function noteEcho(step: PathStep, field: string, depth: number): void {
  // A key that is itself data would let the maps grow without end.
  if (spellingOf(field) !== 'word') return
  noteDepth(step.node, field, depth)
  if (step.echoed?.includes(field)) return
  ;(step.echoed ??= []).push(field)
  addCount((step.node.echoCounts ??= new Map()), field)
}

/** Notes where `text`, such as `docs/guide`, stands in the path, and returns the steps that spell it. */
export function noteTail(steps: readonly PathStep[], text: string, field: string): PathStep[] {
  const pieces = text.toLowerCase().split('/').filter(Boolean)
  const segments = wholeSegments(steps)
  for (let start = segments.length - pieces.length; start >= 0 && pieces.length > 0; start--) {
    if (pieces.some((piece, index) => segments[start + index]!.folded !== piece)) continue
    const tail = segments.slice(start, start + pieces.length)
    if (tail.length > 1 && spellingOf(field) === 'word')
      noteLengths(tail.at(-1)!.node, field, bitOf(tail.length))
    return tail
  }
  return []
}

/** Whether the path ends in these steps, after a start of its own. A field may also hold the route that was called. */
export function isEndOf(steps: readonly PathStep[], tail: readonly PathStep[]): boolean {
  const segments = wholeSegments(steps)
  return (
    tail.at(-1) === segments.at(-1) &&
    !segments.slice(0, -tail.length).every(({ folded }) => isPathPrefix(folded))
  )
}

/** The fields that repeated exactly so many segments, up to this one. */
export function fieldsOfTail({ tails }: Echoes, length: number): string[] {
  return tails ? [...tails.keys()].filter((field) => tails.get(field)! & bitOf(length)).sort() : []
}

export function mergeEchoes(into: Echoes, from: Echoes): void {
  from.echoes?.forEach((depth, field) => noteDepth(into, field, depth))
  from.echoCounts?.forEach((count, field) => addCount((into.echoCounts ??= new Map()), field, count))
  from.tails?.forEach((bits, field) => noteLengths(into, field, bits))
}

/** A segment with an ending has three steps: its stem, all of it, and the ending. */
function wholeSegments(steps: readonly PathStep[]): readonly PathStep[] {
  const hasEnding = steps.length > 2 && steps.at(-2)!.node === steps.at(-3)!.node
  return hasEnding ? [...steps.slice(0, -3), steps.at(-2)!] : steps
}

function bitOf(length: number): number {
  return 1 << Math.min(length, LONGEST_TAIL)
}

function noteDepth(node: Echoes, field: string, depth: number): void {
  node.echoes ??= new Map()
  if (depth < (node.echoes.get(field) ?? Infinity)) node.echoes.set(field, depth)
}

function noteLengths(node: Echoes, field: string, bits: number): void {
  node.tails ??= new Map()
  node.tails.set(field, bits | (node.tails.get(field) ?? 0))
}
