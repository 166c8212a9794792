import { countShared } from '../collections'
import { Kind } from '../summary/scalars'
import { isKindField } from '../vocabulary'
import { isAlwaysPresent, type ObjectType } from './types'

/** With fewer samples of any one tag, there are probably more tags that were never seen. */
const MIN_SAMPLES_PER_TAG = 3
/** More types than this at one position are taken as one, since comparing all pairs would take too long. */
const MAX_COMPARED = 200
const SAME_ENTITY = 0.5

/** Sorts the types at one position into groups, each of which is one type. */
export function groupAlternatives(types: readonly ObjectType[]): ObjectType[][] {
  if (types.length < 2) return []
  if (types.length > MAX_COMPARED) return [[...types]]
  return groupByTag(types) ?? groupByEntity(types)
}

/** The field that tells these types apart, if there is one whose values no two of them share. */
export function exclusiveTagOf(types: readonly ObjectType[]): string | undefined {
  const key = tagKeyOf(types)
  if (key === undefined) return undefined
  const tags = types.flatMap((type) => tagsOf(type, key))
  return new Set(tags).size === tags.length ? key : undefined
}

export function tagsOf(type: ObjectType, key: string): string[] {
  return [...(type.fields.get(key)?.choices?.keys() ?? [])].sort()
}

function tagKeyOf(types: readonly ObjectType[]): string | undefined {
  const isTagIn = (type: ObjectType, key: string): boolean => {
    const field = type.fields.get(key)
    return field?.kinds === Kind.string && field.choices !== undefined && isAlwaysPresent(type, key)
  }
  return [...types[0]!.fields.keys()].find(
    (key) => isKindField(key) && types.every((type) => isTagIn(type, key)),
  )
}

function groupByTag(types: readonly ObjectType[]): ObjectType[][] | undefined {
  const key = types[0]!.side === 'text' ? undefined : tagKeyOf(types)
  if (key === undefined) return undefined
  const groups = connected(
    types,
    (a, b) => countShared(a.fields.get(key)!.choices!, b.fields.get(key)!.choices!) > 0,
  )
  if (groups.length < 2) return undefined
  const keySets = groups.map((group) => new Set(group.flatMap(({ fields }) => [...fields.keys()])))
  const allKeys = new Set(keySets.flatMap((keys) => [...keys]))
  const areDifferent = keySets.every((keys) => keys.size < allKeys.size)
  const areWellKnown = groups.every(
    (group) => group.reduce((total, { count }) => total + count, 0) >= MIN_SAMPLES_PER_TAG,
  )
  return areDifferent && areWellKnown ? groups : undefined
}

/** An entity stands in other places too, so merging something unlike it into it would spoil those. */
function groupByEntity(types: readonly ObjectType[]): ObjectType[][] {
  if (!types.some(({ isEntity }) => isEntity)) return [[...types]]
  return connected(types, (a, b) => (!a.isEntity && !b.isEntity) || keyLikeness(a, b) >= SAME_ENTITY)
}

/** Whether `type` is `full` with most of its fields left out. */
export function isStubOf(type: ObjectType, full: ObjectType): boolean {
  const { size } = type.fields
  return !type.rest && size < full.fields.size && countShared(type.fields, full.fields) * 2 >= size
}

/** Shared keys as a share of all keys. */
export function keyLikeness(a: ObjectType, b: ObjectType): number {
  const shared =
    a.fields.size <= b.fields.size ? countShared(a.fields, b.fields) : countShared(b.fields, a.fields)
  return shared / (a.fields.size + b.fields.size - shared || 1)
}

function connected<Item>(items: readonly Item[], areLinked: (a: Item, b: Item) => boolean): Item[][] {
  let groups: Item[][] = []
  for (const item of items) {
    const linked = groups.filter((group) => group.some((other) => areLinked(item, other)))
    groups = [...groups.filter((group) => !linked.includes(group)), [...linked.flat(), item]]
  }
  return groups
}
