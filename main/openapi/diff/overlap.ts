// `oneOf` refuses a value that fits two of its branches, so a wider branch can make the whole narrower.
import { entryOf } from '../../inference/collections'
import { asList } from '../document/nodes'
import { violationsOf } from '../schemas/constraints'
import { includesType, type Schema, type Variant } from '../schemas/variant'
import type { Difference } from './rules'

const DEPTH = 3
/** Each branch is tried against this many that no constant tells it from. */
const NEIGHBOURS = 100

export function overlapDifference(old: Schema, now: Schema): Difference | undefined {
  const after = overlapsIn(now)
  const before = after.length > 0 ? overlapsIn(old) : []
  if (after.length <= before.length) return undefined
  const known = new Set(before)
  const pair = after.find((each) => !known.has(each)) ?? after[0]
  return {
    rule: 'alternatives-overlap',
    message: `The alternatives ${pair} now overlap, and "oneOf" refuses what fits both.`,
  }
}

/** Each pair of branches that overlap, in words. With a discriminator, clients go by that. */
function overlapsIn({ variants, set }: Schema): string[] {
  const unions = new Map(
    variants.flatMap(({ parts }) =>
      parts
        .filter(({ node }) => node.oneOf && !node.discriminator)
        .map(({ node, path }) => [node, path] as const),
    ),
  )
  return [...unions].flatMap(([node, path]) => {
    const branches = asList(node.oneOf).map((value, index) => set.of(value, [...path, 'oneOf', index]))
    const nameOf = (index: number): string => branches[index]!.variants[0]?.name ?? `no. ${index + 1}`
    const pairs = groupsOf(branches).flatMap((group) =>
      group.flatMap((a, at) =>
        group
          .slice(at + 1, at + 1 + NEIGHBOURS)
          .filter((b) => overlap(branches[a]!, branches[b]!, DEPTH))
          .map((b) => `${nameOf(a)} and ${nameOf(b)}`),
      ),
    )
    return [...new Set(pairs)]
  })
}

/** Indexes of branches. Where all require one field with listed values, only those that share a value can meet. */
function groupsOf(branches: Schema[]): number[][] {
  const valuesIn = ({ variants: [only, another] }: Schema, name: string): string[] | undefined => {
    const field = !another && only?.required.has(name) ? only.properties.get(name)?.variants : undefined
    return field?.length === 1 && field[0]!.values ? [...field[0]!.values.keys()] : undefined
  }
  const tag = [...(branches[0]?.variants[0]?.required ?? [])].find((name) =>
    branches.every((each) => valuesIn(each, name)),
  )
  if (tag === undefined) return [[...branches.keys()]]
  const groups = new Map<string, number[]>()
  branches.forEach((branch, index) =>
    valuesIn(branch, tag)!.forEach((value) => entryOf(groups, value, () => []).push(index)),
  )
  return [...groups.values()]
}

/** Says no where it cannot tell, as between two patterns. */
function overlap(a: Schema, b: Schema, depth: number): boolean {
  return a.variants.some((ours) =>
    b.variants.some((theirs) => admits(ours, theirs, depth) || admits(theirs, ours, depth)),
  )
}

/** Whether `wide` accepts some value of `narrow` that has only the fields which `narrow` lists. */
function admits(wide: Variant, narrow: Variant, depth: number): boolean {
  if (
    !includesType(wide.type, narrow.type) ||
    wide.conditionalParts.length + narrow.conditionalParts.length > 0
  )
    return false
  if (narrow.values)
    return [...narrow.values].some(
      ([key, value]) => (wide.values?.has(key) ?? true) && violationsOf(value, wide).length === 0,
    )
  if (wide.values || endsBelow(wide, narrow) || endsBelow(narrow, wide)) return false
  const meet = (a?: Schema, b?: Schema): boolean => !a || !b || (depth > 0 && overlap(a, b, depth - 1))
  if (wide.type === 'array') return meet(wide.inner('items'), narrow.inner('items'))
  if (wide.type === 'string')
    return (
      [undefined, narrow.first('pattern')].includes(wide.first('pattern')) &&
      [undefined, narrow.format].includes(wide.format)
    )
  if (wide.type !== 'object') return true
  return [...wide.required, ...narrow.required].every(
    (name) =>
      (narrow.properties.has(name) || narrow.required.has(name)) &&
      (wide.properties.has(name) || !wide.isClosed) &&
      meet(wide.properties.get(name), narrow.properties.get(name)),
  )
}

function endsBelow(low: Variant, high: Variant): boolean {
  const [most, least] = [low.bound('most'), high.bound('least')]
  return Boolean(
    most &&
    least &&
    (most.limit < least.limit || (most.limit === least.limit && (most.isExclusive || least.isExclusive))),
  )
}
