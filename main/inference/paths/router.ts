import { entryOf } from '../collections'
import type { Operation } from '../model'
import { withoutSessionId } from '../summary/path-tree'

/** What can be routed to. */
export interface Routable {
  /** The method and the template without parameter names, such as `GET /pets/{}`. */
  id: string
  method: string
}

/** Finds the operation of a request. `path` is as sent, without the query. */
export type Router<Target = Operation> = (method: string, path: string) => Target | undefined

interface RouteNode {
  literals: Map<string, RouteNode>
  /** Segments with a parameter in them, the most specific first. */
  patterns: { text: string; parts: string[]; node: RouteNode }[]
  operations: Map<string, Routable>
}

/** As in OpenAPI, a literal segment wins over a parameter. */
export function createRouter<Target extends Routable>({
  operations,
}: {
  operations: readonly Target[]
}): Router<Target> {
  const root = createNode()
  for (const operation of operations) {
    const template = operation.id.slice(operation.method.length + 1)
    template.split('/').reduce(childOf, root).operations.set(operation.method, operation)
  }
  return (method, path) =>
    find(root, withoutSessionId(path).replace(/[{}]/g, encodeURIComponent).split('/'), 0, method) as
      Target | undefined
}

function createNode(): RouteNode {
  return { literals: new Map(), patterns: [], operations: new Map() }
}

function childOf(node: RouteNode, text: string): RouteNode {
  if (!text.includes('{}')) return entryOf(node.literals, text, createNode)
  const known = node.patterns.find((pattern) => pattern.text === text)
  if (known) return known.node
  const child = createNode()
  node.patterns.push({ text, parts: text.split('{}'), node: child })
  node.patterns.sort((a, b) => b.text.length - a.text.length)
  return child
}

function find(node: RouteNode, segments: string[], index: number, method: string): Routable | undefined {
  const segment = segments[index]
  if (segment === undefined) return node.operations.get(method)
  const literal = node.literals.get(segment)
  let found = literal && find(literal, segments, index + 1, method)
  for (const { parts, node: child } of node.patterns) {
    if (!found && fits(segment, parts)) found = find(child, segments, index + 1, method)
  }
  return found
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
