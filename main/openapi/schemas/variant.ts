import { ExactNumber, isObject, stringifyExact } from '../../../shared/exact-json'
import type { DocumentPath } from '../../../shared/spec-problems'
import { entryOf } from '../../inference/collections'
import type { JsonType } from '../../inference/model'
import { asList, asNode, asText, textsOf, type Located } from '../document/nodes'
import type { Target } from '../document/references'
import type { Discriminators, Tag } from './discriminators'
import { patternTest } from './patterns'

/** A schema in normal form: a union of variants. */
export interface Schema {
  readonly set: SchemaSource
  readonly id: number
  /** As written. There are several where `allOf` describes one field twice. */
  readonly targets: readonly Target[]
  /** None for a schema that nothing fits. */
  readonly variants: Variant[]
  readonly isTooComplex: boolean
  readonly allowsAnything: boolean
  /** For `readOnly`, `writeOnly` and `deprecated`. */
  is(keyword: string): boolean
}

/** Normalises the subschemas of one document. */
export interface SchemaSource {
  readonly discriminators: Discriminators
  of(value: unknown, path: DocumentPath): Schema
  allOf(targets: readonly Target[]): Schema
}

export type Measure = 'value' | 'length' | 'items' | 'properties'

export interface Bound {
  limit: number
  isExclusive: boolean
  /** The part that sets it, and the keyword there. */
  part: Located
  keyword: string
}

const BOUND_KEYWORDS: Record<Measure, [least: string, most: string]> = {
  value: ['minimum', 'maximum'],
  length: ['minLength', 'maxLength'],
  items: ['minItems', 'maxItems'],
  properties: ['minProperties', 'maxProperties'],
}

export const MEASURE_OF: Partial<Record<JsonType | 'any', Measure>> = {
  integer: 'value',
  number: 'value',
  string: 'length',
  array: 'items',
  object: 'properties',
}

const CONDITIONS = ['not', 'if', 'contains', 'propertyNames', 'dependentRequired', 'dependentSchemas']

/** One way to fit a schema: a single type, and the plain schemas that all apply to it. */
export class Variant {
  #tags: Tag[] | undefined
  #conditionalParts: Located[] | undefined
  #required: Set<string> | undefined
  #unknownTypes: string[] | undefined
  readonly #inner = new Map<string, Schema | undefined>()
  readonly #named = new Map<string, ReadonlyMap<string, Schema>>()
  readonly #bounds = new Map<string, Bound | undefined>()

  constructor(
    readonly set: SchemaSource,
    readonly type: JsonType | 'any',
    readonly parts: readonly Located[],
    /** The only values allowed, by `valueKey`. */
    readonly values?: ReadonlyMap<string, unknown>,
  ) {}

  /** Of the component that it comes from, or its title. */
  get name(): string | undefined {
    const components = this.parts.filter(({ path }) => path.length === 3 && path[0] === 'components')
    const own = components.find(({ node }) => !(node.oneOf ?? node.anyOf ?? node.discriminator))
    return asText((own ?? components.at(-1))?.path[2] ?? this.first('title'))
  }

  /** A `type` such as `int`, which rules nothing out. */
  get unknownType(): string | undefined {
    this.#unknownTypes ??= this.parts
      .flatMap(({ node }) => textsOf([node.type].flat()))
      .filter((name) => !isJsonType(name))
    return this.#unknownTypes[0]
  }

  /** No part names a type or lists values, so the type is a guess from the other keywords. */
  get isTypeImplied(): boolean {
    return !['type', 'enum', 'const'].some((keyword) => this.partWith(keyword))
  }

  /** What discriminators must say to choose it. Where a field lists other values, that list is the truth. */
  get tags(): Tag[] {
    return (this.#tags ??= this.set.discriminators.tagsOf(this.parts).flatMap(({ field, values }) => {
      const listed = this.properties.get(field)?.variants[0]?.values
      const allowed = values.filter((value) => listed?.has(valueKey(value)) ?? true)
      return allowed.length > 0 ? [{ field, values: allowed }] : []
    }))
  }

  /** Those with `not`, `if` or a similar keyword. */
  get conditionalParts(): Located[] {
    return (this.#conditionalParts ??= this.parts.filter(({ node }) =>
      CONDITIONS.some((keyword) => node[keyword] !== undefined),
    ))
  }

  first(keyword: string): unknown {
    return this.partWith(keyword)?.node[keyword]
  }

  partWith(keyword: string): Located | undefined {
    return this.parts.find(({ node }) => node[keyword] !== undefined)
  }

  all(keyword: string): Target[] {
    return this.parts.flatMap(({ node, path }) =>
      node[keyword] === undefined ? [] : [{ value: node[keyword], path: [...path, keyword] }],
    )
  }

  /** The schema under a keyword such as `items`, if any part has one. */
  inner(keyword: string): Schema | undefined {
    if (!this.#inner.has(keyword)) {
      const targets = this.all(keyword)
      this.#inner.set(keyword, targets.length > 0 ? this.set.allOf(targets) : undefined)
    }
    return this.#inner.get(keyword)
  }

  /** The schemas in a map or list such as `properties` or `prefixItems`. */
  named(keyword: string): ReadonlyMap<string, Schema> {
    return entryOf(this.#named, keyword, () => {
      const targets = new Map<string, Target[]>()
      for (const { value, path } of this.all(keyword))
        for (const [name, inner] of Object.entries(Array.isArray(value) ? value : asNode(value)))
          entryOf(targets, name, () => []).push({ value: inner, path: [...path, name] })
      return new Map(Array.from(targets, ([name, list]) => [name, this.set.allOf(list)]))
    })
  }

  get properties(): ReadonlyMap<string, Schema> {
    return this.named('properties')
  }

  get required(): Set<string> {
    return (this.#required ??= new Set(this.parts.flatMap(({ node }) => textsOf(node.required))))
  }

  /** What fields without a schema of their own must fit. */
  get otherProperties(): Schema | undefined {
    return this.inner('additionalProperties') ?? this.inner('unevaluatedProperties')
  }

  /** For a field that `properties` does not list. `undefined` if nothing is said of it, or it is not allowed. */
  schemaOfUnlisted(name: string): Schema | undefined {
    for (const [pattern, schema] of this.named('patternProperties'))
      if (patternTest(pattern)(name) ?? true) return schema
    return this.isClosed ? undefined : this.otherProperties
  }

  get isClosed(): boolean {
    return this.otherProperties?.variants.length === 0
  }

  /** With the two ways in which 3.1 spells what 3.0 calls `byte` and `binary`. */
  get format(): string | undefined {
    const format = this.first('format')
    if (typeof format === 'string') return format
    if (this.first('contentEncoding') === 'base64') return 'byte'
    return this.first('contentMediaType') === 'application/octet-stream' ? 'binary' : undefined
  }

  get examples(): unknown[] {
    return this.parts.flatMap(({ node }) => [
      ...('example' in node ? [node.example] : []),
      ...asList(node.examples),
    ])
  }

  /** The tightest bound on a number, or on the size of a string, list or object. */
  bound(side: 'least' | 'most'): Bound | undefined {
    if (!this.#bounds.has(side)) this.#bounds.set(side, this.#findBound(side))
    return this.#bounds.get(side)
  }

  #findBound(side: 'least' | 'most'): Bound | undefined {
    const measure = MEASURE_OF[this.type]
    if (!measure) return undefined
    const inclusive = BOUND_KEYWORDS[measure][side === 'least' ? 0 : 1]
    const exclusive = side === 'least' ? 'exclusiveMinimum' : 'exclusiveMaximum'
    const sign = side === 'least' ? 1 : -1
    const bounds = this.parts.flatMap((part) =>
      (measure === 'value' ? [inclusive, exclusive] : [inclusive]).flatMap((keyword): Bound[] => {
        const value = part.node[keyword]
        if (typeof value !== 'number' && !(value instanceof ExactNumber)) return []
        const isExclusive = measure === 'value' && (keyword === exclusive || part.node[exclusive] === true)
        return [{ limit: Number(value), isExclusive, part, keyword }]
      }),
    )
    return bounds.sort(
      (a, b) => sign * (b.limit - a.limit) || Number(b.isExclusive) - Number(a.isExclusive),
    )[0]
  }
}

export function isJsonType(name: string): name is JsonType {
  return ['object', 'array', 'string', 'number', 'integer', 'boolean', 'null'].includes(name)
}

export function typeOfValue(value: unknown): JsonType {
  if (value === null) return 'null'
  if (Array.isArray(value)) return 'array'
  if (value instanceof ExactNumber) return value.isInteger ? 'integer' : 'number'
  if (typeof value === 'number') return Number.isInteger(value) ? 'integer' : 'number'
  return typeof value as JsonType
}

export function includesType(outer: JsonType | 'any', inner: JsonType | 'any'): boolean {
  return outer === inner || outer === 'any' || (outer === 'number' && inner === 'integer')
}

/** JSON that is equal for equal values, whatever the order of their keys. */
export function valueKey(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(valueKey).join(',')}]`
  if (!isObject(value)) return value instanceof ExactNumber ? stringifyExact(value) : JSON.stringify(value)
  const keys = Object.keys(value).sort()
  return `{${keys.map((key) => `${JSON.stringify(key)}:${valueKey(value[key])}`).join(',')}}`
}
