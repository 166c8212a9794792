import type { Correction } from '../../shared/endpoints'
import type { ApiMetadata, Exchange } from '../../shared/exchange'
import type { Summary } from '../inference/summary/summary'

export interface NumberedExchange {
  /** How findings refer to it: its row in a session, or its position in the files. */
  seq: number
  exchange: Exchange
}

/** What a workflow reads: files (`fileTraffic`) or a capture session. */
export interface Traffic {
  /** For messages. */
  readonly name: string
  /** The locations that were named or have been read, which no output may replace. */
  readonly files: readonly string[]
  /** Complete once the traffic has been read. */
  readonly metadata: ApiMetadata
  readonly corrections: readonly Correction[]
  /** Also of what a schema-only capture has seen and not stored. */
  summarise(): Promise<Summary>
  /** In batches. */
  exchanges(): AsyncIterable<NumberedExchange[]> | Iterable<NumberedExchange[]>
  /** Gives `work` this traffic in a form that can be read again and again, even if it comes from a pipe. */
  rereadable<Result>(work: (traffic: Traffic) => Promise<Result>): Promise<Result>
}

/** Narrows traffic to a part of it. */
export interface Selection {
  /** `*` stands for anything. */
  hosts?: readonly string[]
  /** As `pathMatcher` takes them. */
  paths?: readonly string[]
}

export async function* batchesOf(traffic: Traffic): AsyncGenerator<Exchange[]> {
  for await (const batch of traffic.exchanges()) yield batch.map(({ exchange }) => exchange)
}
