import type {
  Change,
  Comparison,
  Conflict,
  Filters,
  KeptFile,
  Notice,
  Side,
  Sides,
  Stop,
  Strategy,
  SyncCounts,
  TextForm,
} from './sync'

/** `update` copies what is new or newer, and deletes nothing. */
export const PAIR_MODES = ['two-way', 'mirror', 'update'] as const
export type PairMode = (typeof PAIR_MODES)[number]

export interface PairSettings extends Sides<string> {
  name: string
  mode: PairMode
  compare?: Comparison
  /** Without one, conflicts wait for the user. */
  conflict?: Strategy
  filters?: Filters
  bytesPerSecond?: number
  keepDays?: number
  everyMinutes?: number
  /** Runs when something changes in a local side. */
  onChange?: boolean
}

export interface PairInfo {
  id: string
  settings: PairSettings
  /** The timer and the watcher start only after a first manual run, so that the pair can be previewed. */
  hasRun: boolean
  lastRun?: RunSummary
  conflictCount: number
  /** Why changes cannot be watched just now. */
  watchProblem?: string
}

export type RunTrigger = 'hand' | 'timer' | 'change' | 'conflicts'

export interface RunSummary extends SyncCounts {
  id: string
  trigger: RunTrigger
  /** It was run from the command line. Its trigger is `hand`. */
  isCommand?: boolean
  startedAt: number
  durationMs: number
  state: 'done' | 'failed' | 'stopped' | 'cancelled'
  /** The first failure. */
  problem?: string
  stop?: Stop
  changeCount: number
  failureCount: number
  warningCount: number
  conflictCount: number
}

/** The first of each; the summary has the full counts. */
export interface RunDetails {
  changes: Change[]
  failures: Notice[]
  warnings: Notice[]
}

export const PREVIEW_GROUPS = ['to-right', 'to-left', 'delete', 'conflict'] as const
export type PreviewGroup = (typeof PREVIEW_GROUPS)[number]

/** A planned change, an open conflict, or a folder that holds some. */
export interface PreviewRow {
  path: string
  name: string
  depth: number
  change?: Change
  conflict?: Conflict
  /** For a folder: how many are beneath it. */
  count?: number
  size: number
  /** Absent where there is nothing to switch. */
  state?: 'on' | 'off' | 'mixed'
}

export interface PreviewPage {
  comparedAt: number
  stop?: Stop
  failures: Notice[]
  warnings: Notice[]
  unchanged: number
  groups: Record<PreviewGroup, number>
  /** Of what is switched on. */
  totals: { changes: number; bytes: number; deletions: number; switchedOff: number }
  rowCount: number
  rows: PreviewRow[]
}

export interface OpenConflicts {
  /** The first ones. The rest follow as these are settled. */
  conflicts: Conflict[]
  total: number
}

/** What there is to show of a conflict. A side that has no file has no content. */
export type ConflictContent =
  | ({ kind: 'text'; base?: string; form: TextForm } & Partial<Sides<string>>)
  /** As `data:` URLs. */
  | ({ kind: 'image' } & Partial<Sides<string>>)
  | { kind: 'folder'; files: { key: string; size: number }[] }
  | { kind: 'facts'; reason: string }

export interface Resolved {
  run: RunSummary
  settled: string[]
  /** These changed after the decision was made, so nothing was written. */
  askedAgain: string[]
}

export interface KeptPage {
  files: (KeptFile & { side: Side })[]
  total: number
  /** Of a side that could not be listed. */
  problems: string[]
}
