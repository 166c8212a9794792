// Exchanges that a rule holds back until the user decides.
import type { Pair } from '../exchange'

export interface PausedExchange {
  /** Unique within one run of a capture. */
  id: string
  side: 'request' | 'response'
  rule: string
  method: string
  /** Without the query, and masked. */
  address: string
  /** Milliseconds since the epoch. */
  since: number
}

/** With its secrets, since it is to be sent on. It is never stored. */
export interface PausedMessage {
  method: string
  url: string
  /** Only for a response. */
  status?: number
  headers: Pair[]
  /** Absent if it is binary, too large or still arriving. It can then only be replaced. */
  body?: string
}

/** What an edit leaves out stays as it is, byte for byte. */
export type PausedEdit = Partial<PausedMessage>

export type PausedDecision =
  | { action: 'continue'; edit?: PausedEdit }
  /** A request is then not sent. */
  | { action: 'answer'; edit: PausedEdit }
  | { action: 'abort' }
