import type {
  Change,
  Comparison,
  Conflict,
  Filters,
  Notice,
  Side,
  Sides,
  Stop,
  Strategy,
  SyncCounts,
  SyncMode,
  SyncProgress,
} from '../../shared/sync'
import type { Cancellable } from '../storage/backend'
import type { OpenOptions } from '../storage/open-options'
import type { Root } from './roots'

/** What `check` shares with the runs that change files. */
export interface CompareOptions extends Cancellable, Pick<OpenOptions, 'home' | 'retry'> {
  /** `size-and-time` by default. */
  compare?: Comparison
  filters?: Filters
  /** How many files are worked on at once. */
  transfers?: number
  onProgress?(progress: SyncProgress): void
}

export interface SyncOptions extends CompareOptions {
  dryRun?: boolean
  /** One way: leaves every file that the destination has. */
  ignoreExisting?: boolean
  /** One way: leaves files that are newer at the destination. */
  skipNewer?: boolean
  /** Two way: `newer` by default. */
  conflict?: Strategy
  /** Goes ahead although a side is missing, emptied, mostly deleted or wholly changed. */
  force?: boolean
  /** Two way: a file that has gone from one side is copied back, and nothing is deleted. */
  copyBack?: boolean
  /** For all transfers together. */
  bytesPerSecond?: number
  /** Ends the run once this many files have failed. 0 means at the first. */
  maxErrors?: number
  /** How long replaced and deleted files can be restored. With 0 they are not kept. */
  keepDays?: number
  onEvent?(event: SyncEvent): void
}

/** What saved pairs and commands need beyond the library's options. */
export interface RunOptions extends SyncOptions {
  mode: SyncMode
  /** One-way runs: the pair has synced files before, so an empty destination or a wholly new source stops the run. */
  isEstablished?: boolean
  /** Conflict decisions by path. When given, the run only resolves these conflicts. */
  decisions?: ReadonlyMap<string, Decision>
  onOpened?(roots: Sides<Root>): void
  /** Asked of every planned change. The fingerprint differs once a file that it involves has changed. */
  approve?(change: Change, fingerprint: string): boolean
}

/** A user's choice. It holds only while the conflict has this fingerprint. */
export type Decision = { fingerprint: string } & (
  { outcome: Side | 'both' } | { outcome: 'merged'; content: Uint8Array }
)

/** One line of the structured log. */
export type SyncEvent =
  | { event: 'start'; runId: string; mode: SyncMode; left: string; right: string; dryRun: boolean }
  | { event: 'listed'; side: Side; files: number }
  | ({ event: 'change' } & Change)
  | ({ event: 'conflict' } & Conflict)
  | ({ event: 'warning' | 'failure' } & Notice)
  | ({ event: 'stop' } & Stop)
  | ({ event: 'end'; ok: boolean; durationMs: number } & SyncCounts)
