import { mediaTypeOf } from '../../../shared/exchange'
import { isJsonMediaType } from '../../../shared/json-text'
import { mediaKeyFor } from '../document/description'

/** The documented media type that an `Accept` header asks for. Among equals, JSON comes first. */
export function negotiate(accept: string | undefined, keys: string[]): string | undefined {
  const jsonFirst = [...keys].sort(
    (a, b) => Number(isJsonMediaType(mediaTypeOf(b))) - Number(isJsonMediaType(mediaTypeOf(a))),
  )
  const ranges = (accept?.trim() || '*/*')
    .split(',')
    .map((range) => ({ range: range.trim(), weight: Number(/;\s*q=([\d.]+)/.exec(range)?.[1] ?? 1) }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight)
  const exact = ranges.map(({ range }) =>
    jsonFirst.find((key) => mediaKeyFor(key, [range]) ?? mediaKeyFor(range, [key])),
  )
  // Clients often ask for a vendor's own JSON where the description says plain JSON, or the other way round.
  const anyJson =
    ranges.some(({ range }) => isJsonMediaType(mediaTypeOf(range))) &&
    isJsonMediaType(mediaTypeOf(jsonFirst[0]))
  return exact.find((key) => key !== undefined) ?? (anyJson ? jsonFirst[0] : undefined)
}
