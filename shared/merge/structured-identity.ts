// Matches the entries of a map or list across the three versions of a merge.
import { diffArrays } from 'diff'
import { childOf, entriesByKey, fingerprint, type Entry, type Node } from './structured-tree'

/** The entries of one side in their order, by a name that means the same entry on every side. */
export type Identified = Map<string, Entry>

type Identify = (item: Node) => string | undefined

/** Lists of plain values in which a value is there or not, and its position means nothing. */
const SETS = new Set(['required', 'enum', 'tags', 'type', 'keywords', 'schemes', 'consumes', 'produces'])
const NAMING_FIELDS = ['$ref', 'id', 'name', 'key', 'url']
/** Past these, the items of a list are paired by position. */
const MAX_DIFFERENCES = 2000
const MAX_COMPARISONS = 10_000

/** `key` is the one that holds the three collections. */
export function identify(
  key: string,
  base: Node,
  ours: Node,
  theirs: Node,
): [Identified, Identified, Identified] {
  const sides = [base, ours, theirs] as const
  if (ours.kind === 'map') return each(sides, entriesByKey)
  const named = each(sides, (side) => nameItems(side, identityIn(key)))
  if (named.every((items, index) => items.size === sides[index]!.entries.length)) return named
  return each(sides, (side) => alignItems(base.entries, side.entries))
}

function each(
  sides: readonly Node[],
  name: (side: Node) => Identified,
): [Identified, Identified, Identified] {
  return sides.map(name) as [Identified, Identified, Identified]
}

function identityIn(listKey: string): Identify {
  return (item) => {
    if (item.kind === 'scalar') return SETS.has(listKey) ? fingerprint(item) : undefined
    if (item.kind === 'list') return undefined
    if (listKey === 'security')
      return item.entries
        .map(({ key }) => key)
        .sort()
        .join(' and ')
    const field = (name: string): unknown => childOf(item, name)?.node.scalar
    const name = NAMING_FIELDS.map(field).find((value) => value !== undefined && value !== null)
    if (name === undefined) return undefined
    const place = field('in')
    if (place === undefined) return String(name)
    return `${place === 'header' ? String(name).toLowerCase() : name} (${place})`
  }
}

/** Shorter than the list where an item has no identity, or shares it. */
function nameItems({ entries }: Node, identity: Identify): Identified {
  const named: Identified = new Map()
  for (const entry of entries) {
    const name = identity(entry.node)
    if (name === undefined) break
    named.set(name, entry)
  }
  return named
}

/** An item is named by the position that it had in the base. A new one is named by its place and content. */
function alignItems(base: readonly Entry[], side: readonly Entry[]): Identified {
  const prints = (entries: readonly Entry[]): string[] => entries.map(({ node }) => fingerprint(node))
  const changes = diffArrays(prints(base), prints(side), { maxEditLength: MAX_DIFFERENCES }) ?? []
  const named: Identified = new Map()
  const done = { base: 0, side: 0 }
  const at = { base: 0, side: 0 }
  const nameChangedRun = (): void => {
    const added = side.slice(done.side, at.side)
    const partners = pairUp(base.slice(done.base, at.base), added)
    const repeats = new Map<string, number>()
    for (const entry of added) {
      const partner = partners.get(entry)
      const print = partner === undefined ? `${at.base} ${fingerprint(entry.node)}` : ''
      repeats.set(print, (repeats.get(print) ?? 0) + 1)
      named.set(
        partner === undefined ? `+${repeats.get(print)} ${print}` : String(done.base + partner),
        entry,
      )
    }
  }
  for (const { added, removed, count } of changes) {
    if (added) at.side += count
    else if (removed) at.base += count
    else {
      nameChangedRun()
      for (let left = count; left > 0; left--) named.set(String(at.base++), side[at.side++]!)
      Object.assign(done, at)
    }
  }
  Object.assign(at, { base: base.length, side: side.length })
  nameChangedRun()
  return named
}

/** For items that took the place of others: the index of the one that each is most likely a change of. */
function pairUp(removed: readonly Entry[], added: readonly Entry[]): Map<Entry, number> {
  if (removed.length * added.length > MAX_COMPARISONS)
    return new Map(added.slice(0, removed.length).map((entry, index) => [entry, index]))
  const [before, after] = [
    removed.map(({ node }) => new Set(traitsOf(node))),
    added.map(({ node }) => traitsOf(node)),
  ]
  const pairs = before.flatMap((traits, from) =>
    after.map((others, to) => ({ from, to, shared: others.filter((trait) => traits.has(trait)).length })),
  )
  const partners = new Map<Entry, number>()
  const taken = new Set<number>()
  for (const { from, to } of pairs.sort((a, b) => b.shared - a.shared)) {
    if (taken.has(from) || partners.has(added[to]!)) continue
    taken.add(from)
    partners.set(added[to]!, from)
  }
  return partners
}

function traitsOf(node: Node, path = ''): string[] {
  if (node.kind === 'scalar') return [path, `${path}=${fingerprint(node)}`]
  return [path + node.kind, ...node.entries.flatMap(({ key, node }) => traitsOf(node, `${path}/${key}`))]
}
