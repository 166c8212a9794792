import { mediaTypeOf } from '../../../shared/exchange'
import { isJsonMediaType } from '../../../shared/json-text'
import { mediaKeyFor } from '../document/description'

/** The documented media type that an `Accept` header asks for. Among equals, JSON comes first. */
export function negotiate(accept: string | undefined, keys: string[]): string | undefined {
  const asked = (accept?.trim() || '*/*')
    .split(',')
    .map((range) => ({ range: range.trim(), weight: Number(/;\s*q=([\d.]+)/.exec(range)?.[1] ?? 1) }))
  const ranges = asked.filter(({ weight }) => weight > 0).sort((a, b) => b.weight - a.weight)
  const refused = asked.filter(({ weight }) => weight === 0).map(({ range }) => mediaTypeOf(range))
  const jsonFirst = keys
    .filter((key) => !refused.includes(mediaTypeOf(key)))
    .sort((a, b) => Number(isJsonMediaType(mediaTypeOf(b))) - Number(isJsonMediaType(mediaTypeOf(a))))
  const exact = ranges.map(({ range }) =>
    jsonFirst.find((key) => mediaKeyFor(key, [range]) ?? mediaKeyFor(range, [key])),
  )
  // Clients often ask for a vendor's own JSON where the description says plain JSON, or the other way round.
  const anyJson =
    ranges.some(({ range }) => isJsonMediaType(mediaTypeOf(range))) &&
    isJsonMediaType(mediaTypeOf(jsonFirst[0]))
  return exact.find((key) => key !== undefined) ?? (anyJson ? jsonFirst[0] : undefined)
}
