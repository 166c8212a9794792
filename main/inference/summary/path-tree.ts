import type { ExchangeRequest } from '../../../shared/exchange'
import { maskText } from '../../../shared/secrets'
import { memoize } from '../../../shared/memoize'
import { entryOf } from '../collections'
import { isApiWord, isVerb } from '../vocabulary'
import { wordsOf } from '../words'
import { createCalls, mergeCalls, type Calls } from './calls'
import { mergeEchoes, type Echoes, type PathStep } from './echoes'
import { observeText } from './pairs'
import { mergeScalars, type Scalars } from './scalars'
import { createShape } from './shape'
import { spellingOf } from './spelling'
import { addValue, mergeHashes, type Hashes } from './value-hashes'

/**
 * The paths that were called, as they were called. An edge is one of:
 * - `/users`, a segment;
 * - `/{id}`, a parameter that the source declared;
 * - `:cancel` or `.json`, the end of the last segment. A format may turn out to be part of a value;
 * - `({})`, a key in brackets at the end of a segment, as in OData;
 * - `*id`, `*name`, `*word` or `*call`, all the segments of one spelling, once they were too many to keep.
 */
export interface PathNode extends Echoes {
  children: Map<string, PathNode>
  /** By method. */
  calls: Map<string, Calls>
  /** The segments behind an edge that stands for many. */
  values: Scalars | undefined
  /** Of the segments that led here. Absent from older summaries. */
  hashes?: Hashes
  /** The source gave a template with this edge in it. */
  isDeclared: boolean
}

/** Edges that are never collapsed into a wildcard, because the user has made them literals. */
export type KeptEdges = ReadonlySet<string>

export const BRACKETED_KEY = '({})'

/** An API of procedures may have very many side by side, so words with a verb in them count by themselves. */
const MAX_SIBLINGS: Record<string, number> = { '*id': 8, '*name': 32, '*word': 400, '*call': 5000 }
export const MAX_SEGMENTS = 64
const FORMAT_ENDING = /(?<=.)\.(?:json|xml|csv|ya?ml|txt|html|pdf|atom|rss)$/
/** After a number, a hash or a UUID, any ending names a format. */
const ENDING_OF_ID = /(?<=^(?:\d+|(?=[a-f]*\d)[\da-f]{7,}|[\da-f-]{36}))(?:\.[a-z][a-z\d]{1,7}){1,2}$/
const VERB_ENDING = /(?<=.):[a-z][A-Za-z]+$/
const KEY_ENDING = /(?<=^[A-Za-z]\w*)\([^()]+\)$/

export function createPathNode(): PathNode {
  return {
    children: new Map(),
    calls: new Map(),
    echoes: undefined,
    echoCounts: undefined,
    tails: undefined,
    values: undefined,
    hashes: undefined,
    isDeclared: false,
  }
}

export const decodeSegment: (segment: string) => string = memoize((segment) => {
  try {
    return decodeURIComponent(segment)
  } catch {
    return segment
  }
})

/** Servlet containers write the session into the path for a client without cookies. */
export function withoutSessionId(path: string): string {
  return path.includes(';') ? path.replace(/;jsessionid=[^/;]*/i, '') : path
}

export function isTooDeep(path: string): boolean {
  return path.length > MAX_SEGMENTS && path.split('/', MAX_SEGMENTS + 2).length > MAX_SEGMENTS + 1
}

/** Follows a request's path from the root, adding the nodes that are missing. */
export function walkPath(
  root: PathNode,
  { method, path, pathTemplate }: ExchangeRequest,
  kept: KeptEdges,
): PathStep<PathNode>[] {
  const actual = segmentsOf(maskText(withoutSessionId(path)))
  const steps: PathStep<PathNode>[] = []
  const follow = (edge: string, text: string): void => {
    const node = childOf(steps[steps.length - 1]?.node ?? root, edge, kept)
    if (pathTemplate !== undefined) node.isDeclared = true
    if (node.values && !/^[{:]/.test(text)) observeText(node.values, text)
    if ((node.values || !node.hashes) && !/^[{:]/.test(text)) addValue((node.hashes ??= []), text)
    steps.push({ node, folded: text.toLowerCase() })
  }
  if (pathTemplate !== undefined) {
    const declared = segmentsOf(pathTemplate)
    const isAligned = declared.length === actual.length
    declared.forEach((segment, index) =>
      follow(declaredEdge(segment), decodeSegment(isAligned ? actual[index]! : '{}')),
    )
    return steps
  }
  actual.forEach((sent, index) => {
    const segment = escapeSegment(sent)
    const ending = (index === actual.length - 1 && lastEndingOf(segment, method)) || keyEndingOf(segment)
    const stem = segment.slice(0, segment.length - ending.length)
    follow(`/${stem}`, decodeSegment(stem))
    if (ending.startsWith('(')) return follow(BRACKETED_KEY, decodeSegment(ending.slice(1, -1)))
    if (ending === '') return
    // A body may repeat the segment with its ending too, as with the name of a file.
    steps.push({ node: steps[steps.length - 1]!.node, folded: decodeSegment(segment).toLowerCase() })
    follow(ending, ending)
  })
  return steps
}

function segmentsOf(path: string): string[] {
  return (path.startsWith('/') ? path.slice(1) : path).split('/')
}

/** Braces that were really sent must not read as a declared parameter. */
const escapeSegment = memoize((segment) => segment.replace(/[{}?#]/g, encodeURIComponent))

function declaredEdge(segment: string): string {
  return `/${segment.replace(/\{[^{}]*\}|[{}?#]/g, (found) => (found.length > 1 ? found : encodeURIComponent(found)))}`
}

/** After a colon stands an action, as in `jobs/7:cancel`, or the rest of a value, as in `user:ann`. */
function lastEndingOf(segment: string, method: string): string {
  const action = VERB_ENDING.exec(segment)?.[0]
  if (action && (method === 'POST' || wordsOf(action).some(isVerb))) return action
  return segment.includes('.') ? ((ENDING_OF_ID.exec(segment) ?? FORMAT_ENDING.exec(segment))?.[0] ?? '') : ''
}

/** The edges under which a fixed segment may be kept, however a client escapes it. */
export function edgesOfLiteral(segment: string): string[] {
  const stem = segment.slice(
    0,
    segment.length - (lastEndingOf(segment, 'POST') || keyEndingOf(segment)).length,
  )
  const escaped = (text: string): string => text.replace(/[^\p{ASCII}\p{Surrogate}]+/gu, encodeURIComponent)
  return [segment, stem]
    .filter((text) => /^[^{]+$/.test(text))
    .flatMap((text) => [`/${text}`, `/${escaped(text)}`])
}

function keyEndingOf(segment: string): string {
  return (segment.endsWith(')') && KEY_ENDING.exec(segment)?.[0]) || ''
}

export function callsOf(node: PathNode, method: string): Calls {
  return entryOf(node.calls, method, createCalls)
}

/** The edge that would stand for this one and its like. Common words of APIs always keep their own. */
export const wildcardEdgeOf: (edge: string) => string = memoize((edge) => {
  if (!edge.startsWith('/') || edge === '/' || edge.includes('{')) return ''
  if (isApiWord(edge.slice(1)) || /^\/(?:\.well-known|@me|[-~]|v\d\d)$/.test(edge)) return ''
  const spelling = spellingOf(decodeSegment(edge.slice(1)))
  return spelling === 'word' && !edge.includes('-') && wordsOf(edge).some(isVerb) ? '*call' : `*${spelling}`
})

function childOf(node: PathNode, edge: string, kept: KeptEdges): PathNode {
  const known = node.children.get(edge)
  if (known) return known
  if (edge.startsWith('*')) return collapseIntoWildcard(node, edge, kept)
  const crowd = kept.has(edge) ? '' : wildcardEdgeOf(edge)
  if (crowd && (node.children.has(crowd) || isFull(node, crowd, kept)))
    return collapseIntoWildcard(node, crowd, kept)
  const child = createPathNode()
  if (edge.includes('{')) child.values = createShape()
  node.children.set(edge, child)
  return child
}

function edgesOfWildcard({ children }: PathNode, crowd: string, kept: KeptEdges): string[] {
  return [...children.keys()].filter((edge) => wildcardEdgeOf(edge) === crowd && !kept.has(edge))
}

function isFull(node: PathNode, crowd: string, kept: KeptEdges): boolean {
  const limit = MAX_SIBLINGS[crowd]!
  return node.children.size >= limit && edgesOfWildcard(node, crowd, kept).length >= limit
}

function collapseIntoWildcard(node: PathNode, crowd: string, kept: KeptEdges): PathNode {
  return entryOf(node.children, crowd, () => {
    const gathered = { ...createPathNode(), values: createShape() }
    for (const edge of edgesOfWildcard(node, crowd, kept)) {
      mergeChild(gathered, edge, node.children.get(edge)!, kept)
      node.children.delete(edge)
    }
    return gathered
  })
}

function mergeChild(into: PathNode, edge: string, from: PathNode, kept: KeptEdges): void {
  if (from.values) mergeScalars(into.values!, from.values)
  else if (into.values) observeText(into.values, decodeSegment(edge.slice(1)))
  mergePathNode(into, from, kept)
}

export function mergePathNode(into: PathNode, from: PathNode, kept: KeptEdges): void {
  into.isDeclared ||= from.isDeclared
  mergeEchoes(into, from)
  if (from.hashes) mergeHashes((into.hashes ??= []), from.hashes)
  for (const [method, calls] of from.calls) mergeCalls(callsOf(into, method), calls)
  for (const [edge, child] of from.children) mergeChild(childOf(into, edge, kept), edge, child, kept)
}

/** The node and all below it. */
export function descendantsOf(node: PathNode): PathNode[] {
  const found = [node]
  for (let index = 0; index < found.length; index++)
    found[index]!.children.forEach((child) => found.push(child))
  return found
}
