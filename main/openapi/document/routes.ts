import { createRouter, type Routable, type Router } from '../../inference/paths/router'
import type { Description } from './description'
import { parameterNamesIn, templateKey, type Operation } from './operations'
import { percentDecoded } from './references'

type RoutableOperation = Routable & { operation: Operation }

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

  constructor(description: Description) {
    // Of two operations with one pattern the router keeps the later, and the earlier should win.
    const operations = [...description.operations].reverse()
    const underServers = (operation: Operation): RoutableOperation[] =>
      [...new Set(description.servers(operation).map(({ basePath }) => basePath))].map((basePath) =>
        routeOf(operation, basePath),
      )
    this.#underServers = createRouter({ operations: operations.flatMap(underServers) })
    this.#bare = createRouter({ operations: operations.map((operation) => routeOf(operation, '')) })
    this.methods = [...new Set(description.operations.map(({ method }) => method))]
  }

  match(method: string, path: string): RouteMatch | undefined {
    const canonical = canonicalPath(path)
    const operation = (this.#underServers(method, canonical) ?? this.#bare(method, canonical))?.operation
    return operation && { operation, pathValues: pathValuesOf(operation.template, canonical) }
  }
}

function routeOf(operation: Operation, basePath: string): RoutableOperation {
  const pattern = templateKey(basePath + operation.template.replace(/[?#].*/, ''))
  const id = `${operation.method} ${pattern.split('{}').map(canonicalPath).join('{}')}`
  return { id, method: operation.method, operation }
}

/** `/café`, `/caf%C3%A9` and `/caf%c3%a9` are one path. An escaped slash stays escaped. */
function canonicalPath(path: string): string {
  if (!path.includes('%')) return path
  const decode = (segment: string): string => percentDecoded(segment).replace(/[%/]/g, encodeURIComponent)
  return path.split('/').map(decode).join('/')
}

export function pathValuesOf(template: string, path: string): Map<string, string> {
  const patterns = template.split('/').slice(1)
  const segments = path.split('/').slice(-patterns.length)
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
