// Checks values against schemas. A general validator cannot do this job: it does not find fields that a
// schema fails to mention, nor say which branch of a union was meant and which keyword to change.
import { isObject } from '../../../shared/exact-json'
import { entryOf } from '../../inference/collections'
import { asList, asNode, fieldOf, textsOf, type Located, type Node } from '../document/nodes'
import { pathOfPointer, referenceOf } from '../document/references'
import { conditionMismatches, isDescribedByCondition, type Validator } from './conditions'
import { violationsOf, listValues } from './constraints'
import { variantsMeantBy } from './meant-variants'
import { isViolation, mismatchAt, Mismatches, type Mismatch } from './mismatch'
import type { Schema } from './schema-set'
import { readTextAs } from './text-values'
import { includesType, typeOfValue, type Variant } from './variant'

export type Direction = 'request' | 'response'

export interface CheckOptions {
  direction: Direction
  /** Values come from a URL, header or form, where `1` may be a number, a string or a list of one. */
  isText?: boolean
  /** For values that stand in for others, such as a masked secret. */
  isUnknown?(value: unknown): boolean
  onUnchecked?(what: string): void
}

const NONE: readonly Mismatch[] = []
const MAX_DEPTH = 200
/** Each condition inside a condition multiplies the work. */
const MAX_CONDITION_DEPTH = 3

export function checkValue(value: unknown, schema: Schema, options: CheckOptions): readonly Mismatch[] {
  return new Check(options, 0).value(value, schema, 0)
}

/** The variant that the check takes a value for, with the value as one of its type. None if no type fits. */
export function variantOfValue(
  value: unknown,
  schema: Schema,
  options: CheckOptions,
): { variant: Variant; reading: unknown } | undefined {
  return new Check(options, 0).likeliest(value, schema)
}

/** A read-only field has no place in a request, nor a write-only one in a response. */
export function isAllowedInDirection(schema: Schema | undefined, direction: Direction): boolean {
  return !schema?.is(direction === 'request' ? 'readOnly' : 'writeOnly')
}

class Check {
  /** Without this, unions inside unions would take exponential time. */
  readonly #results = new Map<Schema, Map<unknown, readonly Mismatch[]>>()
  /** Nothing has been passed over. */
  #isSure = true

  constructor(
    readonly options: CheckOptions,
    readonly conditionDepth: number,
  ) {}

  value(value: unknown, schema: Schema, depth: number): readonly Mismatch[] {
    if (this.options.isUnknown?.(value)) return this.#skip()
    if (depth > MAX_DEPTH) return this.#skip(`values nested over ${MAX_DEPTH} deep`)
    if (schema.isTooComplex) return this.#skip('a schema with too many combinations of unions')
    const mayNest = typeof value === 'object' || this.options.isText
    if (!mayNest || schema.variants.length < 2) return this.#bestFit(value, schema, depth)
    const results = entryOf(this.#results, schema, () => new Map<unknown, readonly Mismatch[]>())
    return entryOf(results, value, () => this.#bestFit(value, schema, depth))
  }

  likeliest(value: unknown, schema: Schema): ReturnType<typeof variantOfValue> {
    const fits = variantsMeantBy(value, schema)
      .map((variant) => ({ variant, reading: this.#readAs(value, variant) }))
      .filter(({ reading }) => reading !== undefined)
    if (fits.length < 2) return fits[0]
    const costs = fits.map(({ variant, reading }) => costOf(this.#variant(reading, variant, 0)))
    return fits[costs.indexOf(Math.min(...costs))]
  }

  #skip(what?: string): readonly Mismatch[] {
    this.#isSure = false
    if (what) this.options.onUnchecked?.(what)
    return NONE
  }

  #bestFit(value: unknown, schema: Schema, depth: number): readonly Mismatch[] {
    const fits: { variant: Variant; mismatches: Mismatch[] }[] = []
    for (const variant of variantsMeantBy(value, schema)) {
      const reading = this.#readAs(value, variant)
      if (reading === undefined) continue
      const mismatches = this.#variant(reading, variant, depth)
      if (mismatches.length === 0) return NONE
      fits.push({ variant, mismatches })
    }
    if (fits.length === 0) {
      // In a condition, `properties` applies only if the value is an object. Elsewhere it implies that the value
      // is one.
      const isInapplicable = this.conditionDepth > 0 && schema.variants.some((each) => each.isTypeImplied)
      return isInapplicable ? NONE : [wrongType(value, schema)]
    }
    const best = fits.reduce((a, b) => (costOf(b.mismatches) < costOf(a.mismatches) ? b : a))
    // With `anyOf`, a value may take its fields from several variants.
    const others = fits.filter((fit) => fit !== best && !fit.mismatches.some(isViolation))
    const isDescribedElsewhere = ({ keyword, path }: Mismatch): boolean =>
      keyword === 'properties' &&
      path.length === 1 &&
      others.some(({ variant }) => variant.properties.has(String(path[0])))
    return best.mismatches.filter((mismatch) => !isDescribedElsewhere(mismatch))
  }

  #readAs(value: unknown, variant: Variant): unknown {
    if (this.options.isText) return readTextAs(value, variant)
    return includesType(variant.type, typeOfValue(value)) ? value : undefined
  }

  #variant(value: unknown, variant: Variant, depth: number): Mismatch[] {
    if (variant.unknownType) this.#skip(`the unknown type “${variant.unknownType}”`)
    const breaches = violationsOf(value, variant, (pattern) => this.#skip(`the pattern ${pattern}`))
    const found = new Mismatches(
      breaches.map(({ keyword, part, message }) => mismatchAt(part, keyword, message, value)),
    )
    if (variant.type === 'array') this.#items(value as unknown[], variant, depth, found)
    else if (variant.type === 'object') this.#fields(asNode(value), variant, depth, found)
    if (variant.conditionalParts.length === 0) return found.all
    if (this.conditionDepth < MAX_CONDITION_DEPTH)
      return [...found.all, ...conditionMismatches(value, variant, this.#judge)]
    this.#skip(`conditions nested over ${MAX_CONDITION_DEPTH} deep`)
    return found.all
  }

  readonly #judge: Validator = (value, schema) => {
    const check = new Check(this.options, this.conditionDepth + 1)
    const violations = check.value(value, schema, 0).filter(isViolation)
    this.#isSure &&= check.#isSure
    return { violations, isSure: check.#isSure }
  }

  #items(items: unknown[], variant: Variant, depth: number, found: Mismatches): void {
    const leading = variant.named('prefixItems')
    items.forEach((item, index) => {
      const own = leading.size > index ? leading.get(String(index)) : undefined
      const schema = own ?? variant.inner('items')
      if (schema) found.addBelow(this.value(item, schema, depth + 1), index, own ? `[${index}]` : '[]')
    })
  }

  #fields(object: Node, variant: Variant, depth: number, found: Mismatches): void {
    const { direction } = this.options
    for (const [name, value] of Object.entries(object)) {
      const own = variant.properties.get(name)
      const schema = own ?? variant.schemaOfUnlisted(name)
      if (schema) {
        const inner = this.value(value, schema, depth + 1)
        found.addBelow(value === null && own ? atUse(inner, name, variant) : inner, name, own ? name : '*')
      } else if (variant.isClosed || variant.properties.size > 0)
        found.addBelow(undocumented(name, value, variant), name)
      // A read-only field in a request is tolerated, since clients echo what they read. A write-only one in a
      // response is a leak.
      if (own && value !== null && direction === 'response' && !isAllowedInDirection(own, direction))
        found.addBelow([leaked(value, own)], name)
    }
    for (const name of variant.required) {
      if (Object.hasOwn(object, name) || !isAllowedInDirection(variant.properties.get(name), direction))
        continue
      const owner = variant.parts.find(({ node }) => textsOf(node.required).includes(name))!
      found.addBelow([mismatchAt(owner, 'required', 'is required, but missing', undefined)], name)
    }
  }
}

function undocumented(name: string, value: unknown, variant: Variant): readonly Mismatch[] {
  if (isDescribedByCondition(name, variant) || (variant.required.has(name) && !variant.isClosed)) return NONE
  const owner = (variant.isClosed ? closingPart(variant) : undefined) ?? partForNewFields(variant)
  return variant.isClosed
    ? [
        mismatchAt(
          owner,
          'additionalProperties',
          'is not documented, and other fields are not allowed',
          value,
        ),
      ]
    : [mismatchAt(owner, 'properties', 'is not documented', value)]
}

function closingPart({ parts }: Variant): Located | undefined {
  return parts.find(
    ({ node }) => node.additionalProperties !== undefined && node.additionalProperties !== true,
  )
}

/** The most specific one. A base that `allOf` refers to is shared with other schemas, so it comes last. */
function partForNewFields({ parts }: Variant): Located {
  const bases = parts
    .flatMap(({ node }) => asList(node.allOf).flatMap((member) => referenceOf(member) ?? []))
    .map((reference) => pathOfPointer(reference.slice(1)))
  const isInBase = ({ path }: Located): boolean =>
    bases.some((base) => base.every((key, index) => key === String(path[index])))
  const listing = parts.filter(({ node }) => node.properties)
  return (
    listing.findLast((part) => !isInBase(part) && !part.node.discriminator) ??
    listing.findLast(({ node }) => !node.discriminator) ??
    listing[0] ??
    parts[0]!
  )
}

/** That one field may be null says nothing of the other uses of the component that it refers to. */
function atUse(mismatches: readonly Mismatch[], name: string, variant: Variant): readonly Mismatch[] {
  if (mismatches[0]?.keyword !== 'type') return mismatches
  const [only, another] = variant.parts.filter(({ node }) => fieldOf(node.properties, name) !== undefined)
  return only && !another
    ? [{ ...mismatches[0], schemaPath: [...only.path, 'properties', name] }]
    : mismatches
}

function leaked(value: unknown, { variants }: Schema): Mismatch {
  const owner = variants.map((variant) => variant.partWith('writeOnly')).find(Boolean)!
  return mismatchAt(owner, 'writeOnly', 'is write-only, but was in a response', value)
}

function wrongType(value: unknown, { variants, targets }: Schema): Mismatch {
  const expected = listValues([...new Set(variants.map(({ type }) => type))])
  const message = expected ? `is ${typeOfValue(value)}, but documented as ${expected}` : 'is not allowed'
  const owner = targets.find((target) => isObject(target.value) && 'type' in target.value) ?? targets[0]!
  return mismatchAt(owner, 'type', message, value)
}

/** Which variant was meant: one that fits, else one whose constants are right, else the most alike. */
function costOf(mismatches: readonly Mismatch[]): number {
  const isWrongTag = ({ keyword, path }: Mismatch): boolean =>
    path.length === 1 && ['enum', 'const'].includes(keyword)
  // The fields that a value has say more of what it is than those that it lacks, or a large schema would never win.
  const weightOf = ({ keyword, path }: Mismatch): number =>
    (keyword === 'required' ? 0.1 : 1) / Math.max(1, path.length) ** 2
  const unlikeness = mismatches.reduce((cost, mismatch) => cost + weightOf(mismatch), 0)
  return (
    Number(mismatches.some(isViolation)) + Number(mismatches.some(isWrongTag)) + unlikeness / (unlikeness + 1)
  )
}
