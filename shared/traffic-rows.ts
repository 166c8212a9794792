// Rows that are only in memory have sequence numbers above those of any stored exchange.
import { urlOf, type ExchangeRequest } from './exchange'

export const FIRST_RECENT_SEQ = 2 ** 31
export const FIRST_OPEN_SEQ = 3 * 2 ** 30
/** Of those under way, the ones that were sent from the window. */
export const FIRST_SENDING_SEQ = FIRST_OPEN_SEQ + 2 ** 29

/** How much of a schema-only capture stays in memory. */
export const RECENT_EXCHANGES = 1000
export const RECENT_BYTES = 32_000_000

/** `recent` is from a schema-only capture, `open` is still under way, and nothing means stored. */
export function memoryKindOf(seq: number): 'recent' | 'open' | undefined {
  if (seq < FIRST_RECENT_SEQ) return undefined
  return seq < FIRST_OPEN_SEQ ? 'recent' : 'open'
}

/** Keeps a `data:` address or a huge query from swelling the table that lists scan. */
export const MAX_LISTED_PATH = 2000

/** The path with its query, as a row shows it and a filter tests it. */
export function listedPath({
  request: { path, query },
}: {
  request: Pick<ExchangeRequest, 'path' | 'query'>
}): string {
  return urlOf({ method: '', headers: [], path, query }).slice(0, MAX_LISTED_PATH)
}
