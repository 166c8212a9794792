import { sortedEntries } from '../collections'
import { createPathNode, type PathNode } from '../summary/path-tree'
import { observeOpaqueString } from '../summary/scalars'
import { createShape } from '../summary/shape'
import type { Branch } from './branches'

/** One segment of a path as it was sent. The tree keeps its ending, such as `.json`, as a node of its own. */
export interface Piece {
  /** Such as `/notes.txt`, or `/*word` for one of many. */
  text: string
  /** The node of the segment without its ending. */
  stem: PathNode
  /** The node of all of it. */
  node: PathNode
  edges: string[]
}

/** The way from some place to a node that was called. */
export interface Trail extends Branch {
  pieces: Piece[]
}

/** The trails to every call at or below a branch, each after the pieces that led to the branch. */
export function trailsBelow({ site, node }: Branch, pieces: Piece[] = [], found: Trail[] = []): Trail[] {
  if (node.calls.size > 0 && pieces.length > 0) found.push({ site, node, pieces })
  for (const [edge, child] of sortedEntries(node.children))
    trailsBelow({ site, node: child }, extended(pieces, edge, child), found)
  return found
}

export function extended(pieces: readonly Piece[], edge: string, node: PathNode): Piece[] {
  const last = pieces.at(-1)
  if (last && !/^[/*]/.test(edge))
    return [...pieces.slice(0, -1), { ...last, text: last.text + edge, node, edges: [...last.edges, edge] }]
  return [...pieces, { text: edge.startsWith('*') ? `/${edge}` : edge, stem: node, node, edges: [edge] }]
}

export function pathOf(pieces: readonly Piece[]): string {
  return pieces.map(({ text }) => text).join('')
}

/** An edge, and a node without calls or children, that stand for some pieces as one value. */
export function asOneValue(pieces: readonly Piece[], endingLength: number = 0): [edge: string, PathNode] {
  const { stem, edges } = pieces.at(-1)!
  const path = pathOf(pieces)
  const text = path.slice(0, path.length - endingLength)
  const node = { ...stem, calls: new Map(), children: new Map() }
  if (pieces.length === 1 && text.replace(/^\/\*/, '*') === edges[0]) return [edges[0], node]
  if (pieces.every(({ stem }) => !stem.values)) return [text, node]
  const values = createShape()
  observeOpaqueString(values)
  return ['*name', { ...node, values }]
}

/** A tree of one path, which ends in the calls of `end`. */
export function chainOf(links: readonly [edge: string, PathNode][], end: PathNode): PathNode {
  const root = createPathNode()
  let last = root
  for (const [edge, node] of links) last.children.set(edge, (last = node))
  last.calls = end.calls
  return root
}
