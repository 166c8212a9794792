// The keywords that ask whether a value fits another schema: `not`, `if`, `contains` and their like.
import { isObject } from '../../../shared/exact-json'
import { asNode, textsOf, type Located, type Node } from '../document/nodes'
import { mismatchAt, type Mismatch } from './mismatch'
import type { Schema } from './schema-set'
import type { Variant } from './variant'

/** Validates a value strictly against a schema, and says whether any keyword could not be checked. */
export type Validator = (value: unknown, schema: Schema) => { violations: Mismatch[]; isSure: boolean }

export function conditionMismatches(value: unknown, variant: Variant, judge: Validator): Mismatch[] {
  return variant.conditionalParts.flatMap((part) => new Conditions(part, variant, judge).check(value))
}

/** Whether a field has its schema in a branch, such as `then`. */
export function isDescribedByCondition(name: string, variant: Variant): boolean {
  const branches = [
    variant.inner('then'),
    variant.inner('else'),
    ...variant.named('dependentSchemas').values(),
  ]
  return branches.some((branch) => branch?.variants.some(({ properties }) => properties.has(name)))
}

class Conditions {
  constructor(
    readonly part: Located,
    readonly variant: Variant,
    readonly judge: Validator,
  ) {}

  check(value: unknown): Mismatch[] {
    const meetsIf = this.#fits(value, 'if')
    return [
      ...(this.#fits(value, 'not')
        ? [this.#violation('not', 'fits a schema that it must not fit', value)]
        : []),
      ...(meetsIf === undefined ? [] : this.#violations(value, meetsIf ? 'then' : 'else')),
      ...(Array.isArray(value) ? this.#items(value) : isObject(value) ? this.#fields(value) : []),
    ]
  }

  #items(items: unknown[]): Mismatch[] {
    const { contains, minContains = 1, maxContains = Infinity } = this.part.node
    if (contains === undefined) return []
    const verdicts = items.map((item) => this.#fits(item, 'contains'))
    const count = verdicts.filter(Boolean).length
    if (verdicts.includes(undefined) || (count >= Number(minContains) && count <= Number(maxContains)))
      return []
    const amount = count < Number(minContains) ? 'few' : 'many'
    return [this.#violation('contains', `has too ${amount} items of the kind that it must contain`, items)]
  }

  #fields(object: Node): Mismatch[] {
    const has = (name: string): boolean => Object.hasOwn(object, name)
    const dependents = (keyword: string): [string, unknown][] =>
      Object.entries(asNode(this.part.node[keyword])).filter(([name]) => has(name))
    const lacking = dependents('dependentRequired').flatMap(([name, needed]) =>
      textsOf(needed)
        .filter((other) => !has(other))
        .map((other) => this.#violation('dependentRequired', `has "${name}" without "${other}"`, object)),
    )
    const hasWrongName = Object.keys(object).some((name) => this.#fits(name, 'propertyNames') === false)
    return [
      ...lacking,
      ...dependents('dependentSchemas').flatMap(([name]) =>
        this.#violations(object, 'dependentSchemas', name),
      ),
      ...(hasWrongName
        ? [this.#violation('propertyNames', 'has a field whose name is not allowed', object)]
        : []),
    ]
  }

  /** `undefined` if there is no such schema, or if it cannot be told. */
  #fits(value: unknown, keyword: string): boolean | undefined {
    const schema = this.#schemaAt(keyword)
    if (!schema) return undefined
    const { violations, isSure } = this.judge(value, schema)
    return violations.length > 0 ? false : isSure || undefined
  }

  #violations(value: unknown, keyword: string, name?: string): Mismatch[] {
    const schema = this.#schemaAt(keyword, name)
    return schema ? this.judge(value, schema).violations : []
  }

  #schemaAt(keyword: string, name?: string): Schema | undefined {
    const { node, path } = this.part
    if (node[keyword] === undefined) return undefined
    return name === undefined
      ? this.variant.set.of(node[keyword], [...path, keyword])
      : this.variant.set.of(asNode(node[keyword])[name], [...path, keyword, name])
  }

  #violation(keyword: string, message: string, value: unknown): Mismatch {
    return mismatchAt(this.part, keyword, message, value)
  }
}
