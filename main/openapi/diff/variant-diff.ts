import { isAllowedInDirection, type Direction } from '../schemas/check-value'
import type { Schema } from '../schemas/schema-set'
import type { Variant } from '../schemas/variant'
import { conditionChanges } from './conditions'
import { constraintDifferences, listDifferences } from './constraints'
import { presenceDifference, type Difference, type Member } from './rules'

export interface FieldDifference extends Difference {
  field: readonly string[]
}

/** What differs at one level, and the pairs of schemas one level down. */
export class Comparison {
  readonly differences: FieldDifference[] = []
  readonly below: { step: string; old: Schema; now: Schema }[] = []

  constructor(readonly direction: Direction) {}

  add(difference: Difference | undefined, ...field: string[]): void {
    if (difference) this.differences.push({ ...difference, field })
  }

  /** For two variants of one type. */
  addVariants(old: Variant, now: Variant): this {
    const descend = (step: string, before: Schema | undefined, after: Schema | undefined): void => {
      if (before ?? after)
        this.below.push({ step, old: before ?? old.set.of(true, []), now: after ?? now.set.of(true, []) })
    }
    /** Keys that only one side lists are compared with the other side's schema for unlisted keys. */
    const descendEach = (keyword: string, stepOf: (key: string) => string, rest: string): void => {
      for (const key of new Set([old, now].flatMap((variant) => [...variant.named(keyword).keys()]))) {
        const [before, after] = [old, now].map(
          (variant) => variant.named(keyword).get(key) ?? variant.inner(rest),
        )
        descend(stepOf(key), before, after)
      }
    }
    for (const difference of constraintDifferences(old, now)) this.add(difference)
    if (old.type === 'string') descend('(content)', old.inner('contentSchema'), now.inner('contentSchema'))
    if (old.type === 'array') {
      descend('[]', old.inner('items'), now.inner('items'))
      descendEach('prefixItems', (index) => `[${index}]`, 'items')
    }
    if (old.type !== 'object') return this
    this.#addFields(old, now)
    this.#addTags(old, now)
    const { differences, below } = conditionChanges(old, now)
    for (const { difference, field } of differences)
      this.add(difference, ...(field === undefined ? [] : [field]))
    for (const pair of below) this.below.push(pair)
    descendEach('patternProperties', (pattern) => `/${pattern}/`, 'additionalProperties')
    if (!old.isClosed && !now.isClosed) descend('*', old.otherProperties, now.otherProperties)
    else if (old.isClosed !== now.isClosed)
      this.add({
        rule: now.isClosed ? 'constraint-tightened' : 'other-fields-allowed',
        message: `Other fields are ${now.isClosed ? 'no longer' : 'now'} allowed.`,
      })
    return this
  }

  #addFields(old: Variant, now: Variant): void {
    const names = [old, now].flatMap(({ properties, required }) => [...properties.keys(), ...required])
    for (const name of new Set(names)) {
      const [before, after] = [this.#fieldOf(old, name), this.#fieldOf(now, name)]
      const difference = presenceDifference('field', before, after)
      const isRefused = this.direction === 'request' && !after && now.isClosed && !now.schemaOfUnlisted(name)
      this.add(difference && isRefused ? { ...difference, rule: 'removed-and-refused' } : difference, name)
      // In a map, a field has a schema whether or not it is listed.
      const [from, to] = [before?.schema ?? entrySchema(old, name), after?.schema ?? entrySchema(now, name)]
      if (from && to) this.below.push({ step: name, old: from, now: to })
    }
  }

  #fieldOf(variant: Variant, name: string): (Member & { schema: Schema }) | undefined {
    const isRequired = variant.required.has(name)
    const schema =
      variant.properties.get(name) ??
      (isRequired ? (variant.schemaOfUnlisted(name) ?? variant.set.of(true, [])) : undefined)
    return schema && isAllowedInDirection(schema, this.direction) ? { schema, isRequired } : undefined
  }

  #addTags({ tags: old }: Variant, { tags: now }: Variant): void {
    for (const { field, values } of now.length > 0 ? old : []) {
      const after = now.find((tag) => tag.field === field)?.values
      const quoted = (list: string[]): string[] => list.map((value) => JSON.stringify(value))
      if (after) for (const each of listDifferences(quoted(values), quoted(after))) this.add(each, field)
      else if (now.length >= old.length)
        this.add({
          rule: 'constraint-changed',
          message: 'The discriminator changed.',
          before: field,
          after: now[0]!.field,
        })
    }
  }
}

function entrySchema(variant: Variant, name: string): Schema | undefined {
  const schema = variant.properties.has(name) ? undefined : variant.schemaOfUnlisted(name)
  return schema?.allowsAnything ? undefined : schema
}
