import type { Correction } from '../../shared/endpoints'
import type { ApiMetadata, Exchange } from '../../shared/exchange'
import type { Summary } from '../inference/summary/summary'
import type { Project } from './project/project'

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
  /** The decisions that hold for it: those that were given, or else those of the spec that its session is linked to. */
  readonly project: Project
  /** The project's, and a session's own. */
  readonly corrections: readonly Correction[]
  /** Also of what a schema-only capture has seen and not stored. It keeps apart the literals of `corrections`. */
  summarise(corrections?: readonly Correction[]): Promise<Summary>
  /** What a schema-only capture has seen, and `exchanges` therefore lacks. */
  unstored?(): Summary | undefined
  /** In batches. */
  exchanges(): AsyncIterable<NumberedExchange[]> | Iterable<NumberedExchange[]>
  /** Where `exchanges` gives only a part of the recording: all of it, since any exchange may show a secret. */
  allExchanges?(): Iterable<NumberedExchange[]>
  /** The description of a session, if the user has edited it. What they deleted from it is not for publishing. */
  editedSpec?(options: {
    home?: string
    onWarning?(message: string): void
  }): Promise<Record<string, unknown> | undefined>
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
