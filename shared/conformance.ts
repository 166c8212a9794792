// One exchange held against its session's spec, for the exchange pane.
import type { Pair } from './exchange'
import type { DocumentPath } from './spec-problems'

export type Side = 'request' | 'response'

/** Where a value stands in an exchange. */
export interface ValuePlace {
  side: Side
  in: 'path' | 'query' | 'header' | 'cookie' | 'body' | 'status'
  /** It starts with the name of a parameter or header, and with the number of an item in a stream. */
  path: DocumentPath
}

/** One way in which the exchange departs from the spec. */
export interface Departure extends ValuePlace {
  message: string
  /** It breaks a rule. Otherwise the spec only fails to mention it. */
  isViolation: boolean
  /** What `path` names is not in the exchange. */
  isMissing: boolean
  specPath: DocumentPath
}

/** What the spec says of one value. */
export interface FieldSchema {
  /** Such as `string (date-time) | null`, `Pet` or `Pet[]`. */
  type: string
  description?: string
  /** Absent for what has no name, such as an item of a list. */
  isRequired?: boolean
  /** Such as `['One of', '"open", "closed"']`. */
  rules: [name: string, value: string][]
  /** Of `deprecated`, `readOnly` and `writeOnly`. */
  flags: string[]
  specPath: DocumentPath
}

export interface Conformance {
  operation: { method: string; path: string; summary?: string; description?: string; specPath: DocumentPath }
  departures: Departure[]
  /** There may be more departures than are listed. */
  hasMore: boolean
  /** The parameters in the path, decoded. */
  pathValues: Pair[]
  /** The parameters and headers that the spec describes and the exchange has. */
  described: ValuePlace[]
  /** What could not be held against the spec, in words. */
  unchecked: string[]
}

/** Whether `place` is the value at `outer` or lies inside it. Header names have no case. */
export function isWithin(place: ValuePlace, outer: ValuePlace): boolean {
  const keyOf = (step: unknown): string => (outer.in === 'header' ? String(step).toLowerCase() : String(step))
  return (
    place.side === outer.side &&
    place.in === outer.in &&
    outer.path.every((step, index) => index < place.path.length && keyOf(step) === keyOf(place.path[index]))
  )
}
