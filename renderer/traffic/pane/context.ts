import { createContext, use } from 'react'
import { isWithin, type Conformance, type Departure, type ValuePlace } from '../../../shared/conformance'
import type { Tone } from '../../ui/tone'

/** What every part of the pane may need to know of the exchange that it shows. */
export interface ShownExchange {
  sessionId: string
  seq: number
  /** Milliseconds since the epoch. */
  sentAt?: number
  /** Absent until it is known, and when the spec has no operation for the exchange. */
  conformance?: Conformance
  /** A value that the user asked to see. Each request is a new object. */
  target?: ValuePlace
}

export const ShownExchangeContext = createContext<ShownExchange | undefined>(undefined)

export function useShownExchange(): ShownExchange {
  return use(ShownExchangeContext)!
}

export function departuresWithin(
  conformance: Conformance | undefined,
  place: ValuePlace | undefined,
): Departure[] {
  return (place && conformance?.departures.filter((departure) => isWithin(departure, place))) ?? []
}

export function toneOfDepartures(departures: readonly Departure[]): Tone {
  return departures.some(({ isViolation }) => isViolation) ? 'danger' : 'warning'
}
