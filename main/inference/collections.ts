/** The value under `key`, made on first use. */
export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, create: () => Value): Value {
  let value = map.get(key)
  if (value === undefined) map.set(key, (value = create()))
  return value
}

/**
 * Like `entryOf`, in a map that keeps only the `limit` keys that sort first. Which those are, and what they
 * hold, does not depend on the order of arrival.
 */
export function firstKeysEntry<Value>(
  map: Map<string, Value>,
  key: string,
  limit: number,
  create: () => Value,
): Value | undefined {
  if (!map.has(key) && map.size >= limit) {
    let last = key
    for (const other of map.keys()) if (other > last) last = other
    if (!map.delete(last)) return undefined
  }
  return entryOf(map, key, create)
}

export function addCount<Key>(counts: Map<Key, number>, key: Key, count: number = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + count)
}

/** By code unit, so that the order is the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0
}

/** A map keeps the order of arrival, which must never reach a result. */
export function sortedEntries<Value>(map: ReadonlyMap<string, Value>): [string, Value][] {
  return [...map].sort((a, b) => compareText(a[0], b[0]))
}

/** The keys, from the highest count to the lowest. */
export function byFrequency(counts: ReadonlyMap<string, number>): string[] {
  return [...counts].sort((a, b) => b[1] - a[1] || compareText(a[0], b[0])).map(([key]) => key)
}

export function sum(values: Iterable<number>): number {
  let total = 0
  for (const value of values) total += value
  return total
}

/** How many different keys the items have. */
export function countOf<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): number {
  return new Set(items.map(keyOf)).size
}

export function countShared<Key>(a: { keys(): Iterable<Key> }, b: { has(key: Key): boolean }): number {
  let shared = 0
  for (const key of a.keys()) if (b.has(key)) shared++
  return shared
}

/** `name`, or else `name2`, `name3` and so on. The result is added to `taken`. */
export function claimName(taken: Set<string>, name: string): string {
  let claimed = name
  for (let number = 2; taken.has(claimed); number++) claimed = `${name}${number}`
  taken.add(claimed)
  return claimed
}
