// Schemas in one normal form, whatever the version and however the author spelled them: a union of
// variants, with `$ref`, `allOf`, `anyOf`, `oneOf`, `nullable` and discriminators worked out. Diff, drift and
// mock read this.
import { isObject } from '../../../shared/exact-json'
import type { DocumentPath } from '../../../shared/spec-problems'
import { entryOf } from '../../inference/collections'
import type { JsonType } from '../../inference/model'
import { asList, textsOf, versionOf, type Located } from '../document/nodes'
import { referenceOf, type References, type Target } from '../document/references'
import { Discriminators } from './discriminators'
import { includesType, isJsonType, typeOfValue, valueKey, Variant, type Schema } from './variant'

export type { Schema }

/** Unions inside `allOf` multiply. Past this much work, a schema is taken to allow anything. */
const MAX_EXPANSION_STEPS = 50_000
/** Each schema that is met allows this many more, so that a union which is merely long is worked out. */
const STEPS_PER_SCHEMA = 16
const MAX_EXPANSION_DEPTH = 200

/** What a schema without `type` is meant to be. */
const TYPE_BY_KEYWORD: [JsonType, string[]][] = [
  ['object', ['properties', 'additionalProperties', 'patternProperties', 'required']],
  ['array', ['items', 'prefixItems', 'minItems', 'maxItems']],
  ['string', ['pattern', 'minLength', 'maxLength']],
  ['number', ['minimum', 'maximum', 'multipleOf']],
]

const LIMITING = /^(?:(?:min|max|exclusive).*|multipleOf|pattern|format|not|if)$/

/** Plain schemas that all apply. */
type Conjunction = readonly Located[]

class TooComplex extends Error {}

/** The schemas of one document. Asking twice for the same one gives the same object, so cycles can be seen. */
export class SchemaSet {
  readonly #schemas = new Map<string, Schema>()
  readonly #ids = new Map<unknown, number>()
  readonly hasNullable: boolean
  readonly discriminators: Discriminators

  constructor(readonly references: References) {
    this.hasNullable = versionOf(references.document) === '3.0'
    this.discriminators = new Discriminators(references)
  }

  /** A missing schema allows anything. */
  of(value: unknown, path: DocumentPath): Schema {
    return this.allOf([{ value: value ?? true, path }])
  }

  allOf(given: readonly Target[]): Schema {
    const targets = new Map<number, Target>()
    for (const target of given.map((each) => this.#skipBareReference(each))) {
      // `true` and `false` have no identity, but a fix has to know where they are written.
      const identity =
        typeof target.value === 'object' ? target.value : JSON.stringify(target.path) + target.value
      if (!this.#ids.has(identity)) this.#ids.set(identity, this.#ids.size)
      targets.set(this.#ids.get(identity)!, target)
    }
    const key = [...targets.keys()].sort().join()
    if (!this.#schemas.has(key))
      this.#schemas.set(key, new LazySchema(this, this.#schemas.size, [...targets.values()]))
    return this.#schemas.get(key)!
  }

  #skipBareReference(target: Target): Target {
    const reference = referenceOf(target.value)
    const isBare = reference !== undefined && Object.keys(target.value as object).length === 1
    return (isBare && this.references.target(reference)) || target
  }
}

/** Works out its variants on first use. */
class LazySchema implements Schema {
  #variants: Variant[] | undefined
  #isTooComplex = false
  #steps = 0
  /** While the variants are being worked out. */
  #met: Set<unknown> | undefined

  constructor(
    readonly set: SchemaSet,
    readonly id: number,
    readonly targets: readonly Target[],
  ) {}

  get variants(): Variant[] {
    return (this.#variants ??= this.#findVariants())
  }

  get isTooComplex(): boolean {
    return this.variants.length > 0 && this.#isTooComplex
  }

  get allowsAnything(): boolean {
    return this.variants.some(({ type }) => type === 'any')
  }

  is(keyword: string): boolean {
    const variants = this.variants.filter(({ type }) => type !== 'null')
    return variants.length > 0 && variants.every((variant) => variant.first(keyword) === true)
  }

  #findVariants(): Variant[] {
    this.#met = new Set()
    try {
      const conjunctions = this.#product(this.targets.map((target) => this.#expand(target, [])))
      return joinEnums(conjunctions.flatMap((parts) => variantsOf(this.set, parts)))
    } catch (thrown) {
      if (!(thrown instanceof TooComplex)) throw thrown
      this.#isTooComplex = true
      return [new Variant(this.set, 'any', [])]
    } finally {
      this.#met = undefined
    }
  }

  #spend(steps: number): void {
    this.#steps += steps
    if (this.#steps > MAX_EXPANSION_STEPS + STEPS_PER_SCHEMA * this.#met!.size) throw new TooComplex()
  }

  /** `outer` holds the schemas on the way here. One that includes itself adds nothing the second time. */
  #expand({ value, path }: Target, outer: readonly unknown[]): Conjunction[] {
    this.#met!.add(value)
    this.#spend(1)
    if (outer.length > MAX_EXPANSION_DEPTH) throw new TooComplex()
    if (value === false) return []
    if (!isObject(value) || outer.includes(value)) return [[]]
    if (isObject(value.not) && Object.keys(value.not).length === 0) return []
    const within = [...outer, value]
    const inside = (keyword: string): Conjunction[][] =>
      asList(value[keyword]).map((inner, index) =>
        this.#expand({ value: inner, path: [...path, keyword, index] }, within),
      )
    const factors: Conjunction[][] = [[[{ node: value, path }]], ...inside('allOf')]
    const target = typeof value.$ref === 'string' && this.set.references.target(value.$ref)
    if (target) factors.push(this.#expand(target, within))
    const { discriminators } = this.set
    // A child that inherits from a parent which lists its children is that one choice.
    const isChosen = (): boolean => outer.some((node) => discriminators.offers(value, node))
    const listing = value.oneOf ? 'oneOf' : 'anyOf'
    for (const keyword of ['anyOf', 'oneOf'])
      if (asList(value[keyword]).length > 0 && !(keyword === listing && isChosen()))
        factors.push(inside(keyword).flat())
    // Likewise a parent stands for each of its children, or else for itself, unless a child led here.
    const subtypes = discriminators.subtypesOf(value)
    if (subtypes.length > 0 && !isChosen())
      factors.push([
        ...subtypes.flatMap((each) => this.#expand({ value: each.node, path: each.path }, within)),
        [],
      ])
    const conjunctions = this.#product(factors)
    // Taken at its word, as in converting.
    if (value.nullable === true && this.set.hasNullable) conjunctions.push([{ node: { type: 'null' }, path }])
    return conjunctions
  }

  #product(factors: readonly Conjunction[][]): Conjunction[] {
    return factors.reduce<Conjunction[]>(
      (product, factor) => {
        this.#spend(product.length * factor.length)
        return product.flatMap((left) => factor.map((right) => [...left, ...right]))
      },
      [[]],
    )
  }
}

function variantsOf(set: SchemaSet, parts: Conjunction): Variant[] {
  let types: JsonType[] | undefined
  let values: Map<string, unknown> | undefined
  for (const { node } of parts) {
    const named = textsOf([node.type].flat()).filter(isJsonType)
    if (named.length > 0) types = types ? commonTypes(types, named) : named
    for (const listed of ['const' in node ? [node.const] : undefined, node.enum]) {
      if (!Array.isArray(listed)) continue
      const entries = listed.map((value): [string, unknown] => [valueKey(value), value])
      values = new Map(entries.filter(([key]) => values?.has(key) ?? true))
    }
  }
  if (!values) return (types ?? [impliedType(parts)]).map((type) => new Variant(set, type, parts))
  const entries = [...values]
  return (types ?? [...new Set(entries.map(([, value]) => typeOfValue(value)))]).flatMap((type) => {
    const own = entries.filter(([, value]) => includesType(type, typeOfValue(value)))
    const isEverything = type === 'null' || (type === 'boolean' && own.length === 2)
    return own.length === 0 ? [] : [new Variant(set, type, parts, isEverything ? undefined : new Map(own))]
  })
}

function commonTypes(some: JsonType[], others: JsonType[]): JsonType[] {
  const within = (inner: JsonType[], outer: JsonType[]): JsonType[] =>
    inner.filter((type) => outer.some((other) => includesType(other, type)))
  return [...new Set([...within(some, others), ...within(others, some)])]
}

function impliedType(parts: Conjunction): JsonType | 'any' {
  const has = (keyword: string): boolean => parts.some(({ node }) => node[keyword] !== undefined)
  return TYPE_BY_KEYWORD.find(([, keywords]) => keywords.some(has))?.[0] ?? 'any'
}

/** Equal for variants that put the same limits on their values. */
function limitsOf({ type, parts }: Variant): string {
  const limits = parts.flatMap(({ node }) =>
    Object.entries(node).filter(([keyword]) => LIMITING.test(keyword)),
  )
  return valueKey([type, limits])
}

/** A union of constants is an enum, and null is there once. */
function joinEnums(variants: Variant[]): Variant[] {
  if (variants.length < 2) return variants
  const groups = new Map<unknown, Variant[]>()
  for (const variant of variants) {
    const key = variant.type === 'null' ? 'null' : variant.values ? limitsOf(variant) : variant
    entryOf(groups, key, () => []).push(variant)
  }
  return Array.from(groups.values(), (group) => {
    const { set, type, parts, values } = group[0]!
    if (group.length === 1 || !values) return group[0]!
    return new Variant(set, type, parts, new Map(group.flatMap((variant) => [...variant.values!])))
  })
}
