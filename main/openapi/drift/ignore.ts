import { pathMatcher } from '../../../shared/path-pattern'
import type { DriftKind } from '../../../shared/review'
import type { Description } from '../document/description'
import type { Observation } from './observation'

export interface IgnoreRules {
  /** Patterns such as `/internal/**`, with or without the base path. */
  paths?: readonly string[]
  /** Names of parameters and headers. */
  parameters?: readonly string[]
  kinds?: readonly DriftKind[]
  /** Ids of findings, or of causes. */
  findings?: readonly string[]
}

const NAMED_PLACE = /^(?:\w+ parameter|response \w+ header) (.*)$/

/** What a comparison passes over. */
export class Ignored {
  readonly #matchesPath: ((path: string) => boolean) | undefined
  readonly #basePaths: string[]
  readonly #parameters: ReadonlySet<string>
  readonly #kinds: readonly DriftKind[]
  readonly #ids: ReadonlySet<string>

  constructor(description: Description, { paths = [], parameters = [], kinds = [], findings }: IgnoreRules) {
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
    return this.hasId(id) || this.#kinds.includes(kind) || this.hasPlace(place)
  }

  /** For a place such as `query parameter trace`. */
  hasPlace(place: string = ''): boolean {
    const name = NAMED_PLACE.exec(place)?.[1]?.toLowerCase()
    return name !== undefined && this.#parameters.has(name)
  }

  hasId(id: string): boolean {
    return this.#ids.has(id)
  }
}
