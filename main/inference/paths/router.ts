import { entryOf } from '../collections'
import type { Operation } from '../model'
import { withoutSessionId } from '../summary/path-tree'

/** What can be routed to. */
export interface Routable {
  /** The method and the template without parameter names, such as `GET /pets/{}`. `{+}` spans segments. */
  id: string
  method: string
}

/** Finds the operation of a request. `path` is as sent, without the query. */
export type Router<Target = Operation> = (method: string, path: string) => Target | undefined

interface RouteNode {
  literals: Map<string, RouteNode>
  /** Segments with a parameter in them, the most specific first. */
  patterns: { text: string; parts: string[]; node: RouteNode }[]
  /** Likewise, with a parameter that spans segments. */
  spans: RouteNode['patterns']
  operations: Map<string, Routable>
}

/** One walk through the routes, for one request. */
interface Search {
  method: string
  segments: string[]
  /** For what follows a span, the earliest segment from which it was tried. All later ones failed too. */
  tried?: Map<RouteNode, number>
  /** The segments that each span took, the last span first. */
  taken?: [start: number, end: number][]
}

/** As in OpenAPI, a literal segment wins over a parameter. One that spans comes last, and takes all it must. */
export function createRouter<Target extends Routable>({
  operations,
  ignoredOperations = [],
}: {
  operations: readonly Target[]
  ignoredOperations?: readonly Routable[]
}): Router<Target> {
  const root = createNode()
  for (const operation of [...ignoredOperations, ...operations]) {
    const template = operation.id.slice(operation.method.length + 1)
    template.split('/').reduce(childOf, root).operations.set(operation.method, operation)
  }
  const route: Router<Target> = (method, path) =>
    find(root, 0, { method, segments: segmentsOf(path) }) as Target | undefined
  // Inference describes `/pets` and `/pets/` as one where both work.
  const ignored = new Set(ignoredOperations)
  return (method, path) => {
    const found = route(method, path) ?? (/.\/$/.test(path) ? route(method, path.slice(0, -1)) : undefined)
    return found && ignored.has(found) ? undefined : found
  }
}

/** Cuts a path into one piece for each segment of a pattern such as `/files/{+}/raw`, if it fits. */
export function splitByPattern(pattern: string, path: string): string[] | undefined {
  const root = createNode()
  pattern.split('/').reduce(childOf, root).operations.set('', { id: pattern, method: '' })
  const search: Search = { method: '', segments: segmentsOf(path), taken: [] }
  if (!find(root, 0, search)) return undefined
  const pieces = path.split('/')
  for (const [start, end] of search.taken!)
    pieces.splice(start, end - start, pieces.slice(start, end).join('/'))
  return pieces
}

function segmentsOf(path: string): string[] {
  return withoutSessionId(path).replace(/[{}]/g, encodeURIComponent).split('/')
}

function createNode(): RouteNode {
  return { literals: new Map(), patterns: [], spans: [], operations: new Map() }
}

function childOf(node: RouteNode, text: string): RouteNode {
  const parts = text.split(/\{\+?\}/)
  if (parts.length === 1) return entryOf(node.literals, text, createNode)
  const siblings = text.includes('{+}') ? node.spans : node.patterns
  const known = siblings.find((pattern) => pattern.text === text)
  if (known) return known.node
  const child = createNode()
  siblings.push({ text, parts, node: child })
  siblings.sort((a, b) => b.text.length - a.text.length)
  return child
}

function find(node: RouteNode, index: number, search: Search): Routable | undefined {
  const segment = search.segments[index]
  if (segment === undefined) return node.operations.get(search.method)
  const literal = node.literals.get(segment)
  let found = literal && find(literal, index + 1, search)
  for (const { parts, node: child } of node.patterns) {
    if (!found && fits(segment, parts)) found = find(child, index + 1, search)
  }
  for (const { parts, node: child } of node.spans) found ??= findAfterSpan(child, parts, index, search)
  return found
}

/** No node is tried twice from one segment, so that several spans take no longer than one. */
function findAfterSpan(
  node: RouteNode,
  parts: string[],
  start: number,
  search: Search,
): Routable | undefined {
  const { segments } = search
  const first = segments[start]!
  if (!first.startsWith(parts[0]!)) return undefined
  const tried = (search.tried ??= new Map())
  const limit = tried.get(node) ?? segments.length + 1
  // Only the ends of the text decide whether it fits, which spares joining all of it.
  const textTo = (end: number): string => (end === start + 1 ? first : `${first}/${segments[end - 1]}`)
  for (let end = start + 1; end < limit; end++) {
    const found = fits(textTo(end), parts) ? find(node, end, search) : undefined
    if (!found) continue
    search.taken?.push([start, end])
    return found
  }
  tried.set(node, Math.min(limit, start + 2))
  return undefined
}

/** `parts` are the fixed texts around the parameters, each of which takes at least one character. */
function fits(segment: string, parts: string[]): boolean {
  if (!segment.startsWith(parts[0]!) || !segment.endsWith(parts.at(-1)!)) return false
  let end = parts[0]!.length
  for (const part of parts.slice(1, -1)) {
    const start = segment.indexOf(part, end + 1)
    if (start < 0) return false
    end = start + part.length
  }
  return end < segment.length - parts.at(-1)!.length
}
