// What refused requests show about the inputs that an operation needs.
import { addCount, sum } from '../collections'
import type { SiteCalls } from '../paths/branches'
import { forEachField, type Shape } from '../summary/shape'

/** They say that the request itself was at fault, and not its sender or its address. */
const INVALID = [400, 422, 428]

/**
 * Tells whether a request without some field was refused as invalid. `shapes` are one part of the refused requests,
 * and `total` is how many could have had it. A summary does not say which of them got which status, so a lack counts
 * where the invalid ones can account for it, or the others cannot.
 */
export function refusedWithout(
  all: readonly SiteCalls[],
  shapes: readonly Shape[],
  total: number,
): ((key: string) => boolean) | undefined {
  const invalid = sum(
    all.flatMap(({ calls }) => INVALID.map((status) => calls.responses.get(status)?.count ?? 0)),
  )
  if (invalid === 0) return undefined
  const others = sum(all.map(({ calls }) => calls.rejected?.count ?? 0)) - invalid
  const counts = new Map<string, number>()
  for (const { objects } of shapes)
    if (objects) forEachField(objects, (key, { count }) => addCount(counts, key, count))
  return (key) => {
    const lacking = total - (counts.get(key) ?? 0)
    return lacking > 0 && (lacking <= invalid || lacking > others)
  }
}
