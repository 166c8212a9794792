/**
 * Tests a URL path, or a template such as `/pets/{petId}`, against patterns. A pattern matches its own path and
 * all below it. `*` stands for anything within a segment, and `**` for any number of segments.
 */
export function pathMatcher(patterns: readonly string[]): (path: string) => boolean {
  const split = patterns.map(segmentsOf)
  return (path) => {
    const segments = segmentsOf(path)
    return split.some((pattern) => matchesAll([...pattern, '**'], segments, '**', matchesSegment))
  }
}

function segmentsOf(path: string): string[] {
  return path.split('/').filter(Boolean)
}

function matchesSegment(pattern: string, segment: string): boolean {
  return matchesAll(pattern, segment, '*', (wanted, found) => wanted === found)
}

/** Goes back only to the last wildcard, where a regular expression could take exponential time. */
function matchesAll(
  pattern: ArrayLike<string>,
  items: ArrayLike<string>,
  wildcard: string,
  matches: (wanted: string, found: string) => boolean,
): boolean {
  let next = 0
  let retry: { next: number; index: number } | undefined
  for (let index = 0; index < items.length;) {
    if (pattern[next] === wildcard) retry = { next: ++next, index }
    else if (next < pattern.length && matches(pattern[next]!, items[index]!))
      [next, index] = [next + 1, index + 1]
    else if (retry) [next, index] = [retry.next, ++retry.index]
    else return false
  }
  while (pattern[next] === wildcard) next++
  return next === pattern.length
}
