// A recorded 206 holds a piece of a file, and can answer only for bytes within that piece.
import { headerValue } from '../../../shared/exchange'
import type { Field } from './fields'
import type { Details } from './recording'

export interface Part {
  /** Within the recorded body. */
  start: number
  length: number
  /** Absent where no range was asked for. */
  contentRange?: string
}

/** What a request with the header `Range`, or with none, gets of a recorded 206. Nothing if that lacks the bytes. */
export function partOf({ headers, isCutOff }: Details, range: string | undefined): Part | undefined {
  const held = /^bytes (\d+)-(\d+)\/(\d+)$/.exec(headerValue(headers, 'content-range') ?? '')
  const asked = /^bytes=(?!-$)(\d*)-(\d*)$/.exec(range ?? 'bytes=0-')
  if (!held || !asked || isCutOff) return undefined
  const [heldFirst, heldLast, size] = held.slice(1).map(Number) as [number, number, number]
  const first = asked[1] ? Number(asked[1]) : Math.max(0, size - Number(asked[2]))
  const last = Math.min(asked[1] && asked[2] ? Number(asked[2]) : size, size - 1)
  if (first < heldFirst || last > heldLast || first > last) return undefined
  return {
    start: first - heldFirst,
    length: last - first + 1,
    contentRange: range && `bytes ${first}-${last}/${size}`,
  }
}

export function rangeIn(fields: readonly Field[]): string | undefined {
  return fields.find(({ path }) => path === 'Range')?.value
}
