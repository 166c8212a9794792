const MAX_RESULTS = 20_000

/**
 * Caches the results of a pure function, and drops them all when there are too many. This runs for every
 * key of every body, where the bookkeeping of an `LRUCache` would cost more than it saves.
 */
export function memoize<Result>(compute: (text: string) => Result): (text: string) => Result {
  const results = new Map<string, Result>()
  return (text) => {
    let result = results.get(text)
    if (result === undefined) {
      if (results.size >= MAX_RESULTS) results.clear()
      const key = ownCopy(text)
      results.set(key, (result = compute(key)))
    }
    return result
  }
}

/** For a text that is kept. It may be a slice, and would keep the whole body alive that it was cut from. */
export function ownCopy(text: string): string {
  return ` ${text}`.slice(1)
}
