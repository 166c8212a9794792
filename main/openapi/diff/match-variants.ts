import { countShared, entryOf } from '../../inference/collections'
import { includesType, type Variant } from '../schemas/variant'
import { variantFingerprint } from './fingerprint'

/** Past this many possible pairs, members that changed count as removed and added. */
const MAX_CANDIDATES = 1_000_000

/** Past this many, members are first paired by a key, so that not every pair has to be scored. */
const FEW_CANDIDATES = 400

export interface Matching {
  pairs: [old: Variant, now: Variant][]
  removed: Variant[]
  added: Variant[]
}

/** Finds which member of the new union each old one became. Order and names need not have stayed. */
export function matchVariants(old: readonly Variant[], now: readonly Variant[]): Matching {
  const removed = new Set(old)
  const added = new Set(now)
  const pairs: Matching['pairs'] = []
  const pair = (before: Variant, after: Variant | undefined): void => {
    if (!after || !removed.has(before) || !added.has(after)) return
    pairs.push([before, after])
    removed.delete(before)
    added.delete(after)
  }
  const isOnlyOfItsType = (variant: Variant, all: readonly Variant[]): boolean =>
    !all.some((other) => other !== variant && areRelated(other, variant))

  for (const before of old) {
    if (!isOnlyOfItsType(before, old)) continue
    const related = now.filter((after) => areRelated(before, after))
    if (related.length === 1) pair(before, related[0])
  }
  if (removed.size > 0 && added.size > 0) {
    const twins = new Map<string, Variant[]>()
    for (const after of added) entryOf(twins, variantFingerprint(after), () => []).push(after)
    for (const before of removed) pair(before, twins.get(variantFingerprint(before))?.shift())
  }
  for (const keyOf of removed.size * added.size > FEW_CANDIDATES ? [constantsOf, nameOf, fieldsOf] : []) {
    const [ours, theirs] = [uniqueBy(removed, keyOf), uniqueBy(added, keyOf)]
    for (const [key, before] of ours) pair(before, theirs.get(key))
  }
  const candidates = (removed.size * added.size > MAX_CANDIDATES ? [] : [...removed]).flatMap((before) =>
    Array.from(added, (after) => ({ before, after, score: similarity(before, after) })).filter(
      ({ score }) => score > 0,
    ),
  )
  for (const { before, after } of candidates.sort((a, b) => b.score - a.score)) pair(before, after)
  return { pairs, removed: [...removed], added: [...added] }
}

function constantsOf({ tags, properties }: Variant): string | undefined {
  const constants = [...properties].flatMap(([name, { variants }]) =>
    variants[0]?.values?.size === 1 ? [`${name}=${[...variants[0].values.keys()]}`] : [],
  )
  return tags.length > 0 ? JSON.stringify(tags) : constants.sort().join() || undefined
}

function nameOf({ name }: Variant): string | undefined {
  return name
}

function fieldsOf({ properties }: Variant): string | undefined {
  return [...properties.keys()].sort().join() || undefined
}

/** The members that no other of their type shares a key with. */
function uniqueBy(
  variants: Iterable<Variant>,
  keyOf: (variant: Variant) => string | undefined,
): Map<string, Variant> {
  const groups = new Map<string, Variant[]>()
  for (const variant of variants) {
    const key = keyOf(variant)
    if (key !== undefined) entryOf(groups, `${variant.type} ${key}`, () => []).push(variant)
  }
  return new Map([...groups].flatMap(([key, group]) => (group.length === 1 ? [[key, group[0]!]] : [])))
}

function areRelated(a: Variant, b: Variant): boolean {
  return (
    a.type === b.type ||
    (a.type !== 'any' && b.type !== 'any' && (includesType(a.type, b.type) || includesType(b.type, a.type)))
  )
}

/** 0 for variants that have nothing to do with each other. */
export function similarity(a: Variant, b: Variant): number {
  if (!areRelated(a, b)) return 0
  const sameName = Number(a.name !== undefined && a.name === b.name)
  if (a.type !== 'object') return 1 + sameName + Number(a.type === b.type) + Number(!a.values === !b.values)
  let sameTags = 0
  for (const { field, values } of a.tags) {
    const theirs = b.tags.find((tag) => tag.field === field)?.values
    if (!theirs) continue
    if (!values.some((value) => theirs.includes(value))) return sameName
    sameTags++
  }
  for (const [name, schema] of a.properties) {
    const [ours, theirs] = [schema, b.properties.get(name)].map((each) => each?.variants[0]?.values)
    if (!ours || !theirs) continue
    if (countShared(ours, theirs) === 0) return sameName
    sameTags++
  }
  const fields = Math.max(a.properties.size, b.properties.size)
  return (
    sameName + Math.min(sameTags, 1) + (fields === 0 ? 1 : countShared(a.properties, b.properties) / fields)
  )
}
