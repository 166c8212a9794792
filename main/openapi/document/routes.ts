import { createRouter, splitByPattern, type Routable, type Router } from '../../inference/paths/router'
import type { Description } from './description'
import {
  parameterNamesIn,
  parametersOf,
  routePattern,
  templateKey,
  type Operation,
  type Parameter,
} from './operations'
import { percentDecoded } from './references'

type RoutableOperation = Routable & { operation: Operation; pattern: string }

export interface RouteMatch {
  operation: Operation
  /** Decoded. Parameters that share a segment with another are left out, as their bounds are uncertain. */
  pathValues: Map<string, string>
}

/**
 * Finds the operation for a request: under the base path of its servers or, as when an API runs locally,
 * without it. The host plays no part.
 */
export class Routes {
  readonly methods: string[]
  readonly #underServers: Router<RoutableOperation>
  readonly #bare: Router<RoutableOperation>

  /** `maySpan` chooses path parameters that span segments though they are not marked so. */
  constructor(description: Description, maySpan?: (parameter: Parameter) => boolean) {
    // Of two operations with one pattern the router keeps the later, and the earlier should win.
    const operations = [...description.operations].reverse()
    const underServers = (operation: Operation): RoutableOperation[] =>
      [...new Set(description.servers(operation).map(({ basePath }) => basePath))].map((basePath) =>
        routeOf(description, operation, basePath, maySpan),
      )
    this.#underServers = createRouter({ operations: operations.flatMap(underServers) })
    this.#bare = createRouter({
      operations: operations.map((operation) => routeOf(description, operation, '', maySpan)),
    })
    this.methods = [...new Set(description.operations.map(({ method }) => method))]
  }

  match(method: string, path: string): RouteMatch | undefined {
    const canonical = canonicalPath(path)
    const route = this.#underServers(method, canonical) ?? this.#bare(method, canonical)
    if (!route) return undefined
    const { operation, pattern } = route
    const matched = /\/$|\{\+\}$/.test(pattern) ? canonical : canonical.replace(/\/$/, '')
    return { operation, pathValues: valuesIn(operation.template, piecesOf(matched, [pattern])) }
  }
}

function routeOf(
  description: Description,
  operation: Operation,
  basePath: string,
  maySpan?: (parameter: Parameter) => boolean,
): RoutableOperation {
  const parameters = parametersOf(description.references, operation).map((each) =>
    maySpan?.(each) ? { ...each, node: { 'x-multi-segment': true } } : each,
  )
  const pattern = routePattern(basePath + operation.template.replace(/[?#].*/, ''), parameters)
    .split(/(\{\+?\})/)
    .map(canonicalPath)
    .join('')
  return { id: `${operation.method} ${pattern}`, method: operation.method, operation, pattern }
}

/** The segments of a path to `operation`, with those of one parameter joined. The last go with the template's. */
export function piecesOfPath(description: Description, operation: Operation, path: string): string[] {
  const basePaths = new Set([...description.servers(operation).map(({ basePath }) => basePath), ''])
  return piecesOf(
    path,
    Array.from(basePaths, (basePath) => routeOf(description, operation, basePath).pattern),
  )
}

function piecesOf(path: string, patterns: string[]): string[] {
  const segments = path.split('/')
  for (const pattern of patterns) {
    const pieces = pattern.includes('{+}') && splitByPattern(pattern, canonicalPath(path))
    if (pieces) return pieces.map((piece) => segments.splice(0, piece.split('/').length).join('/'))
  }
  return segments
}

/** `/café`, `/caf%C3%A9` and `/caf%c3%a9` are one path. An escaped slash stays escaped. */
function canonicalPath(path: string): string {
  if (!path.includes('%')) return path
  const decode = (segment: string): string => percentDecoded(segment).replace(/[%/]/g, encodeURIComponent)
  return path.split('/').map(decode).join('/')
}

/** A parameter that spans segments is written `{+name}`, and then `template` must include any base path. */
export function pathValuesOf(template: string, path: string): Map<string, string> {
  return valuesIn(template, piecesOf(path, [routePattern(template)]))
}

function valuesIn(template: string, pieces: string[]): Map<string, string> {
  const patterns = template
    .replace(/[?#].*/, '')
    .split('/')
    .slice(1)
  const segments = pieces.slice(-patterns.length)
  const values = new Map<string, string>()
  patterns.forEach((pattern, index) => {
    const [name, another] = parameterNamesIn(pattern)
    if (name === undefined || another !== undefined) return
    const [start = '', end = ''] = templateKey(pattern).split('{}').map(canonicalPath)
    const segment = segments[index] ?? ''
    values.set(name, percentDecoded(segment.slice(start.length, segment.length - end.length)))
  })
  return values
}
