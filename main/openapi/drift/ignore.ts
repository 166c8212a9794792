import { pathMatcher } from '../../../shared/path-pattern'
import type { DriftKind } from '../../../shared/review'
import { Description } from '../document/description'
import { parameterNamesIn, type Operation } from '../document/operations'
import { Routes } from '../document/routes'
import type { Cause } from './causes'
import type { Observation } from './observation'
import { partKey, partKeysIn } from './part-names'

export interface IgnoreRules {
  /** Patterns such as `/internal/**`, with or without the base path. */
  paths?: readonly string[]
  /** Names of parameters and headers. */
  parameters?: readonly string[]
  kinds?: readonly DriftKind[]
  /** Ids of findings, or of causes. */
  findings?: readonly string[]
  /** Parts that were taken out on purpose, such as `Pet.owner` or `GET /pets 404`. */
  deleted?: readonly string[]
}

const NAMED_PLACE = /^(?:\w+ parameter|response \w+ header) (.*)$/

/** What a comparison passes over. */
export class Ignored {
  readonly #matchesPath: ((path: string) => boolean) | undefined
  readonly #basePaths: string[]
  readonly #parameters: ReadonlySet<string>
  readonly #kinds: readonly DriftKind[]
  readonly #ids: ReadonlySet<string>
  readonly #deleted: ReadonlySet<string>
  readonly #deletedRoutes: Routes | undefined

  constructor(description: Description, rules: IgnoreRules) {
    const { paths = [], parameters = [], kinds = [], findings, deleted = [] } = rules
    this.#deleted = partKeysIn(description.operations, deleted)
    this.#deletedRoutes = routesOf(deleted, description)
    this.#matchesPath = paths.length > 0 ? pathMatcher(paths) : undefined
    this.#basePaths = [...new Set(['', ...description.allServers.map(({ basePath }) => basePath)])]
    this.#parameters = new Set(parameters.map((name) => name.toLowerCase()))
    this.#kinds = kinds
    this.#ids = new Set(findings)
  }

  /** For a path as it was sent, or a template. */
  hasPath(path: string): boolean {
    const matches = this.#matchesPath
    if (!matches) return false
    return this.#basePaths.some((base) =>
      path.startsWith(`${base}/`) && base !== '' ? matches(path.slice(base.length)) : matches(base + path),
    )
  }

  hasFinding(id: string, { kind, place }: Observation): boolean {
    return this.#ids.has(id) || this.#kinds.includes(kind) || this.hasPlace(place)
  }

  /** For a place such as `query parameter trace`. */
  hasPlace(place: string = ''): boolean {
    const name = NAMED_PLACE.exec(place)?.[1]?.toLowerCase()
    return name !== undefined && this.#parameters.has(name)
  }

  hasCause({ id, subject, observation }: Pick<Cause, 'id' | 'subject' | 'observation'>): boolean {
    if (this.#ids.has(id)) return true
    if (!observation.kind.startsWith('undocumented')) return false
    const key = partKey(subject)
    return this.#deleted.has(key) || this.#deleted.has(key.replace(/(?<= request) \S+\/\S+$/, ''))
  }

  /** Whether a request is for a deleted operation, rather than for the one that it fits now. */
  isDeletedOperation(method: string, path: string, fitting: Operation | undefined): boolean {
    const deleted = this.#deletedRoutes?.match(method, path)?.operation
    const looseness = ({ template }: Operation): number => parameterNamesIn(template).length
    return deleted !== undefined && (!fitting || looseness(deleted) < looseness(fitting))
  }
}

function routesOf(deleted: readonly string[], { document }: Description): Routes | undefined {
  const paths: Record<string, { additionalOperations: object }> = {}
  for (const name of deleted) {
    const [, method, template] = /^([A-Z-]+) +(\/\S*)$/.exec(name.trim()) ?? []
    if (template)
      paths[template] = { additionalOperations: { ...paths[template]?.additionalOperations, [method!]: {} } }
  }
  return Object.keys(paths).length > 0
    ? new Routes(new Description({ servers: document.servers, paths }))
    : undefined
}
