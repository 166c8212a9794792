import { asList, fieldOf, setField, type Located, type Node } from '../document/nodes'
import { checkValue, isAllowedInDirection } from '../schemas/check-value'
import { isViolation } from '../schemas/mismatch'
import type { Schema } from '../schemas/schema-set'
import { valueKey, Variant } from '../schemas/variant'
import { sampleNumber, sampleString } from './sample-scalars'

/** Past these, only what is required is filled in. */
const SOFT_LIMITS = { depth: 6, values: 2000 }
/** Past these, nothing is. */
const HARD_LIMITS = { depth: 60, values: 100_000 }
const CHARACTERS_PER_VALUE = 100
const ATTEMPTS = 8

/** Gives a value that fits a response schema: always the same one, made of the schema's examples where it can. */
export function sampleOf(schema: Schema): unknown {
  return new Sampler().value(schema, '', 0) ?? null
}

/** Its methods give `undefined` where no value can be made, as for an object that must contain itself. */
class Sampler {
  readonly #open: Variant[] = []
  /** Variants for which only required fields are generated at present. */
  readonly #lean = new Set<Variant>()
  #values = 0

  value(schema: Schema, name: string, index: number): unknown {
    if (++this.#values > HARD_LIMITS.values || this.#open.length > HARD_LIMITS.depth) return undefined
    if (index === 0 && isNullInExample(schema)) return null
    const rank = (variant: Variant): number =>
      this.#open.includes(variant) ? 2 : variant.type === 'null' ? 1 : 0
    let fallback: unknown
    for (const variant of schema.variants.flatMap(withBranches).sort((a, b) => rank(a) - rank(b))) {
      // Conditions and `oneOf` are met by trial: other values, and fewer fields.
      const isTricky = variant.conditionalParts.length > 0 || variant.named('oneOf').size > 1
      for (let attempt = 0; attempt < (isTricky ? ATTEMPTS : 1); attempt++) {
        const isLean = attempt % 2 === 1
        if (isLean) this.#lean.add(variant)
        const value = this.#valueOf(variant, schema, name, index + Math.floor(attempt / 2))
        if (isLean) this.#lean.delete(variant)
        if (value === undefined) break
        if (!isTricky || (fits(value, schema) && !fitsSeveralChoices(value, variant))) return value
        if (fallback === undefined) fallback = value
        if (this.#values > HARD_LIMITS.values / 2) return fallback
      }
    }
    return fallback
  }

  #valueOf(variant: Variant, schema: Schema, name: string, index: number): unknown {
    const given = this.#givenValue(variant, schema, index)
    if (given !== undefined || variant.values) return given
    // On re-entering a recursive schema, only required fields are generated, which ends any recursion that can
    // end.
    if (this.#open.indexOf(variant) !== this.#open.lastIndexOf(variant)) return undefined
    this.#open.push(variant)
    const value = this.#make(variant, name, index)
    this.#open.pop()
    if (typeof value === 'string') this.#values += value.length / CHARACTERS_PER_VALUE
    return value
  }

  /** Authors' examples often do not fit their own schema. Those are passed over. */
  #givenValue(variant: Variant, schema: Schema, index: number): unknown {
    if (variant.type === 'null') return null
    const offered = [...variant.examples, variant.first('default'), ...(variant.values?.values() ?? [])]
    const fitting = new Map<string, unknown>()
    for (const value of offered) {
      if (value === undefined || value === null || fitting.size > index) continue
      if (fits(value, schema)) fitting.set(valueKey(value), value)
    }
    return [...fitting.values()][variant.values ? index % fitting.size : index]
  }

  get #isGenerous(): boolean {
    const current = this.#open.at(-1)!
    const isRepeat = this.#open.indexOf(current) < this.#open.length - 1
    return (
      !isRepeat &&
      !this.#lean.has(current) &&
      this.#open.length <= SOFT_LIMITS.depth &&
      this.#values < SOFT_LIMITS.values
    )
  }

  #make(variant: Variant, name: string, index: number): unknown {
    switch (variant.type) {
      case 'object':
        return this.#object(variant, index)
      case 'array':
        return this.#array(variant, name, index)
      case 'string': {
        const content = variant.inner('contentSchema')
        return content ? JSON.stringify(this.value(content, name, index)) : sampleString(variant, name, index)
      }
      case 'integer':
      case 'number':
        return sampleNumber(variant, index)
      case 'boolean':
        return index % 2 === 0
      default:
        return index === 0 ? {} : index
    }
  }

  #array(variant: Variant, name: string, index: number): unknown[] | undefined {
    const leading = [...variant.named('prefixItems').values()]
    const rest = variant.inner('items')
    const contained =
      variant.inner('contains') && variant.set.allOf(['items', 'contains'].flatMap((key) => variant.all(key)))
    const containedUntil = leading.length + (contained ? Number(variant.first('minContains') ?? 1) : 0)
    const least = variant.bound('least')?.limit ?? 0
    const wanted = Math.max(least, containedUntil, this.#isGenerous && rest && !rest.allowsAnything ? 1 : 0)
    const isUnique = variant.parts.some(({ node }) => node.uniqueItems === true)
    const keys = new Set<string>()
    const items: unknown[] = []
    for (let repeats = 0; items.length < Math.min(wanted, variant.bound('most')?.limit ?? Infinity);) {
      const schema = leading[items.length] ?? (items.length < containedUntil ? contained : rest)
      const item = this.value(schema ?? variant.set.of(true, []), name, index + items.length + repeats)
      if (item === undefined || repeats > ATTEMPTS) break
      if (isUnique && keys.size === keys.add(valueKey(item)).size) repeats++
      else items.push(item)
    }
    return items.length >= least ? items : undefined
  }

  #object(variant: Variant, index: number): Node | undefined {
    const { properties, required, otherProperties, set } = variant
    const [least, most] = [variant.bound('least')?.limit ?? 0, variant.bound('most')?.limit ?? Infinity]
    const isGenerous = this.#isGenerous
    const anything = set.of(true, [])
    const object: Node = {}
    const left = variant.parts.flatMap(({ node }) => asList(node['x-not-in-example']))
    let room = most - required.size
    let size = 0
    for (const name of new Set([...properties.keys(), ...required])) {
      const schema = properties.get(name) ?? variant.schemaOfUnlisted(name) ?? anything
      if (!isAllowedInDirection(schema, 'response')) continue
      if (
        !required.has(name) &&
        (!((isGenerous && !left.includes(name)) || size < least) || isForbidden(name, variant) || room-- <= 0)
      )
        continue
      const value = properties.has(name) && saysNothing(schema) ? null : this.value(schema, name, index)
      if (value === undefined && required.has(name)) return undefined
      if (value === undefined) continue
      setField(object, name, value)
      size++
    }
    const [entry = otherProperties] = variant.named('patternProperties').values()
    const isMap = properties.size === 0 && entry !== undefined && !entry.allowsAnything
    for (; size < Math.min(most, Math.max(least, Number(isMap && isGenerous))); size++) {
      const name = nameOfEntry(variant, size)
      const schema = variant.schemaOfUnlisted(name) ?? (variant.isClosed ? undefined : anything)
      const value = schema && this.value(schema, 'value', index + size)
      if (value === undefined) break
      setField(object, name, value)
    }
    return withTags(object, variant)
  }
}

function isNullInExample(schema: Schema): boolean {
  return schema.variants[0]?.examples[0] === null && fits(null, schema)
}

/** A field that traffic only ever showed as null is described so, since its type is unknown. */
function saysNothing({ allowsAnything, variants }: Schema): boolean {
  return (
    allowsAnything && variants.every(({ parts }) => parts.every(({ node }) => Object.keys(node).length === 0))
  )
}

const branches = new WeakMap<Variant, Variant[]>()

/** The variant, and then itself as it is when its `if` holds, and when it does not. */
function withBranches(variant: Variant): Variant[] {
  if (variant.type !== 'object' || !variant.partWith('if')) return [variant]
  const partsOf = (keyword: string): readonly Located[] => variant.inner(keyword)?.variants[0]?.parts ?? []
  const taking = (...keywords: string[]): Variant =>
    new Variant(variant.set, 'object', [...variant.parts, ...keywords.flatMap(partsOf)])
  if (!branches.has(variant)) branches.set(variant, [variant, taking('if', 'then'), taking('else')])
  return branches.get(variant)!
}

function fitsSeveralChoices(value: unknown, variant: Variant): boolean {
  // With a discriminator, clients go by that, whatever else the value fits.
  if (variant.first('discriminator')) return false
  return [...variant.named('oneOf').values()].filter((choice) => fits(value, choice)).length > 1
}

export function fits(value: unknown, schema: Schema): boolean {
  return !checkValue(value, schema, { direction: 'response' }).some(isViolation)
}

/** Sets the discriminator field to the value that selects this variant. */
function withTags(object: Node, { tags }: Variant): Node {
  for (const { field, values } of tags)
    if (!values.includes(object[field] as string)) setField(object, field, values[0])
  return object
}

/** One part of an `allOf` may forbid the fields that another lists. */
function isForbidden(name: string, { parts }: Variant): boolean {
  return parts.some(
    ({ node }) =>
      node.additionalProperties === false &&
      !node.patternProperties &&
      fieldOf(node.properties, name) === undefined,
  )
}

function nameOfEntry(variant: Variant, index: number): string {
  const rule = variant.inner('propertyNames')?.variants[0]
  const [pattern] = variant.named('patternProperties').keys()
  if (rule?.values) return String([...rule.values.values()][index % rule.values.size])
  const names = rule ?? variant.set.of({ type: 'string', pattern }, []).variants[0]!
  return sampleString(names, `key${index === 0 ? 1 : ''}`, index)
}
