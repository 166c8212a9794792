import { WharfError } from '../../../shared/errors'
import { formatBytes } from '../../../shared/format'
import { MAX_COLLECTION_GROWTH, MAX_VARIABLE_GROWTH } from '../limits'
import { fieldsOf, listOf, textOf, type Fields } from '../lenient-fields'

export type Scope = ReadonlyMap<string, string>

/** `{{name}}`, where the name may itself hold a variable. */
export const PLACEHOLDER = /\{\{((?:[^{}"\n]|\{\{[^{}"\n]{1,100}\}\}){1,200})\}\}/g

const MAX_CHAIN = 50

/** Newer exports write `disabled`, and older ones `enabled`. */
export function isDisabled(item: Fields): boolean {
  return item.disabled === true || item.enabled === false
}

/** The last of a repeated key wins. An empty value counts as none: exports blank what they keep private. */
export function scopeOf(list: unknown): Scope {
  const scope = new Map<string, string>()
  for (const item of listOf(list).map(fieldsOf)) {
    if (!isDisabled(item) && textOf(item.value) !== '')
      scope.set(textOf(item.key ?? item.id), textOf(item.value))
  }
  return scope
}

/** What is counted over all the requests of a collection. */
export interface VariableUse {
  /** Names that stayed unfilled. */
  unresolved: Set<string>
  /** Names that were filled, each with the scope that first did so. */
  filled: Map<string, Scope>
  /** Characters that values have added. */
  growth: number
}

/** Whether the variable at `offset` stays a placeholder although it has a value. */
type KeepTest = (name: string, value: string, offset: number) => boolean

/** Fills in variables. What has no value, or leads back to itself, stays as it was written. */
export class Variables {
  #growth = 0

  /** Earlier scopes win. */
  constructor(
    private readonly scopes: readonly Scope[],
    private readonly use: VariableUse,
  ) {}

  fill(value: unknown, isKept?: KeepTest): string {
    this.#growth = 0
    return this.#fill(textOf(value), [], isKept)
  }

  #fill(text: string, chain: readonly string[], isKept?: KeepTest): string {
    return text.replace(PLACEHOLDER, (_whole, written: string, offset: number) => {
      const name = this.#fill(written, chain).trim()
      const scope = this.scopes.find((each) => each.has(name))
      if (scope === undefined || chain.includes(name) || chain.length >= MAX_CHAIN) {
        // Names such as `$guid` are made up by Postman as it sends; nobody has a value for them.
        if (!/^\$|\{\{/.test(name)) this.use.unresolved.add(name)
        return `{{${name}}}`
      }
      if (!this.use.filled.has(name)) this.use.filled.set(name, scope)
      const value = scope.get(name)!
      this.#grow(value.length + 1)
      const filled = this.#fill(value, [...chain, name])
      return isKept?.(name, filled, offset) ? `{{${name}}}` : filled
    })
  }

  #grow(characters: number): void {
    this.#growth += characters
    this.use.growth += characters
    if (this.#growth > MAX_VARIABLE_GROWTH) throw pastLimit('its', MAX_VARIABLE_GROWTH)
    if (this.use.growth > MAX_COLLECTION_GROWTH) throw pastLimit("the collection's", MAX_COLLECTION_GROWTH)
  }
}

function pastLimit(whose: string, limit: number): WharfError {
  return new WharfError('limit', `${whose} variables expand past the limit of ${formatBytes(limit)}`)
}
