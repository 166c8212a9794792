// Which members of a union an object may be. An index keeps the work the same for a union of any size.
import { isObject } from '../../../shared/exact-json'
import { addCount, entryOf } from '../../inference/collections'
import { fieldOf } from '../document/nodes'
import { valueKey, type Schema, type Variant } from './variant'

/** Up to here, trying each variant is quick, and finds the most similar even if a constant is wrong. */
const MAX_TRIED = 8

interface Index {
  /** By the field of a discriminator, and its value. */
  tagged: Map<string, Map<unknown, Variant[]>>
  /** The field whose listed values tell most variants apart, and the variants by `valueKey` of each value. */
  constant?: { field: string; variants: Map<string, Variant[]>; others: Variant[] }
}

const indexes = new WeakMap<Schema, Index>()

/** Those that the value's discriminator names, or else its constant; failing both, all. */
export function variantsMeantBy(value: unknown, schema: Schema): readonly Variant[] {
  const { variants } = schema
  if (variants.length < 2 || !isObject(value)) return variants
  if (!indexes.has(schema)) indexes.set(schema, { tagged: byTag(variants), constant: byConstant(variants) })
  const { tagged, constant } = indexes.get(schema)!
  const named = [...tagged]
    .flatMap(([field, byValue]) => byValue.get(fieldOf(value, field)) ?? [])
    .filter(({ tags }) => tags.every(({ field, values }) => values.includes(fieldOf(value, field) as string)))
  if (named.length > 0) return named
  const fitting = constant?.variants.get(valueKey(fieldOf(value, constant.field)))
  return fitting ? [...fitting, ...constant!.others] : variants
}

function byTag(variants: readonly Variant[]): Index['tagged'] {
  const tagged: Index['tagged'] = new Map()
  for (const variant of variants) {
    const [tag] = variant.tags
    for (const value of tag?.values ?? [])
      entryOf(
        entryOf(tagged, tag!.field, () => new Map<unknown, Variant[]>()),
        value,
        () => [],
      ).push(variant)
  }
  return tagged
}

function byConstant(all: readonly Variant[]): Index['constant'] {
  if (all.length <= MAX_TRIED) return undefined
  const keysOf = ({ properties }: Variant, field: string): string[] | undefined => {
    const choices = properties.get(field)?.variants
    return choices?.every(({ values }) => values)
      ? choices.flatMap(({ values }) => [...values!.keys()])
      : undefined
  }
  const counts = new Map<string, number>()
  for (const variant of all)
    for (const field of variant.properties.keys())
      addCount(counts, field, 1 / (keysOf(variant, field)?.length ?? Infinity))
  const [field] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? []
  if (field === undefined) return undefined
  const index = { field, variants: new Map<string, Variant[]>(), others: [] as Variant[] }
  for (const variant of all) {
    const keys = keysOf(variant, field)
    if (!keys) index.others.push(variant)
    for (const key of keys ?? []) entryOf(index.variants, key, () => []).push(variant)
  }
  return index
}
