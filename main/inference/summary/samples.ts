// Which body gives the examples. Each place keeps its value from the best body that has the place, so the
// examples of one object all come from one real object, and no body need be kept.
import { MASK } from '../../../shared/secrets'
import { keyOf } from './keys'

/** Where a value comes from. The lowest wins, so the order in which bodies come plays no part. */
export interface Standing {
  /** Of the body: the fullest first, and then the earliest. */
  rank: number
  /** Tells apart bodies of one rank, and then the objects in one body. */
  order: number
}

export interface Sample extends Standing {
  /** One bit of `Kind`. */
  kind: number
  /** Absent where it may not be shown. Of an array, whether it has items. */
  value?: string | number | boolean
}

/** Above any time in milliseconds. */
const TIME_SPAN = 2 ** 42
const MAX_COUNTED = 1000
const MAX_OBJECTS = 2 ** 20
const DEEPEST = 12
/** Secrets are mostly longer, and masked traffic should give the same examples as raw. */
const LONGEST_HASHED = 15

/** Only the first item of each list counts, here and as a sample. */
export function standingOf(body: unknown, timestamp: string | undefined): Standing {
  let filled = 0
  let hash = 0
  const visit = (value: unknown, key: string, depth: number): void => {
    if (value === null || value === undefined || value === '' || filled >= MAX_COUNTED) return
    if (Array.isArray(value)) return depth < DEEPEST ? visit(value[0], key, depth + 1) : undefined
    if (typeof value === 'object') {
      if (depth < DEEPEST)
        for (const name in value) visit((value as Record<string, unknown>)[name], name, depth + 1)
      return
    }
    filled++
    const text = typeof value === 'number' || typeof value === 'boolean' ? String(value) : value
    if (
      typeof text !== 'string' ||
      text.length > LONGEST_HASHED ||
      text === MASK ||
      keyOf(key).role === 'secret'
    )
      return
    for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0
  }
  visit(body, '', 0)
  const time = Math.min(Math.max(Date.parse(timestamp ?? '') || 0, 0), TIME_SPAN - 1)
  return { rank: (MAX_COUNTED - filled) * TIME_SPAN + time, order: (hash >>> 0) * MAX_OBJECTS }
}

export function compareStandings(a: Standing, b: Standing): number {
  return a.rank - b.rank || a.order - b.order
}

/** The values of a map share a standing, and are told apart by themselves. */
export function betterSample(a: Sample | undefined, b: Sample): Sample {
  if (!a) return b
  const lead = compareStandings(a, b) || a.kind - b.kind
  if (lead !== 0) return lead < 0 ? a : b
  return String(a.value ?? '') >= String(b.value ?? '') ? a : b
}
