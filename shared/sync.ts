/** In a one-way run, the left side is the source. */
export type Side = 'left' | 'right'
export type Sides<Value> = Record<Side, Value>

export const SIDES: readonly Side[] = ['left', 'right']

export function otherSide(side: Side): Side {
  return side === 'left' ? 'right' : 'left'
}

/** `mirror` is `copy` that also deletes what the source does not have. */
export type SyncMode = 'copy' | 'mirror' | 'move' | 'two-way'

export const COMPARISONS = ['size-and-time', 'size', 'checksum'] as const
export type Comparison = (typeof COMPARISONS)[number]

export const STRATEGIES = ['newer', 'larger', 'source', 'dest', 'keep-both', 'skip', 'error'] as const
export type Strategy = (typeof STRATEGIES)[number]

export const DEFAULT_KEEP_DAYS = 30
export const MAX_KEEP_DAYS = 36_500

export interface Filters {
  /** With any of these globs, only files that match one take part. */
  include?: string[]
  exclude?: string[]
  /** In bytes. */
  minSize?: number
  maxSize?: number
  /** Since the file was last modified. */
  minAgeMs?: number
  maxAgeMs?: number
}

export type ChangeKind =
  'create' | 'update' | 'delete' | 'rename' | 'make-folder' | 'remove-folder' | 'keep-both' | 'merge'

/** One thing that a run does, or would do. */
export interface Change {
  kind: ChangeKind
  /** From the root, with `/` between names, in Unicode's composed form. A folder's ends in `/`. */
  path: string
  /** The side that is changed. `keep-both` and `merge` change the other one too. */
  side: Side
  size: number
  /** The old path of a `rename`, or the path of the copy that `keep-both` makes. */
  otherPath?: string
}

export function isRemoval({ kind }: { kind: string }): boolean {
  return kind === 'delete' || kind === 'remove-folder'
}

/** What one side holds at a path that is in conflict. */
export interface ConflictSide {
  change: 'created' | 'edited' | 'deleted'
  /** Absent for what was deleted. A folder's size is that of its files, and its time their latest. */
  item?: { key: string; size: number; modifiedAt: number; version?: string; filesInFolder?: number }
}

export interface Conflict extends Sides<ConflictSide> {
  kind: 'content' | 'edit-and-delete' | 'file-and-folder'
  path: string
  /** Differs once either side has changed again. */
  fingerprint: string
  /** Times closer than this cannot be told apart. */
  timePrecisionMs: number
  /** They are two files, which one side holds under different Unicode spellings of the name. */
  areTwins?: boolean
  /** How this run settles it. Absent while it is open. */
  outcome?: Outcome
}

/** The side that wins, or else `both` under two names, or one `merged` text on both sides. */
export type Outcome = Side | 'both' | 'merged'

/** Something that was not done, or deserves a look. The message names the place. */
export interface Notice {
  path: string
  message: string
}

/** Why a run was stopped before changing anything. It needs the user's confirmation. */
export interface Stop {
  reason: 'missing' | 'emptied' | 'mostly-deleted' | 'all-changed'
  /** The side that looks wrong. */
  side: Side
  message: string
}

export interface SyncCounts {
  created: number
  updated: number
  deleted: number
  renamed: number
  unchanged: number
  /** Files created or updated on each side. */
  toLeft: number
  toRight: number
  bytes: number
}

export interface SyncReport extends SyncCounts {
  /** False after a stop, a failure, a cancellation, or a conflict under the `error` strategy. */
  ok: boolean
  dryRun: boolean
  /** Also the name under which replaced and deleted files are kept. */
  runId: string
  durationMs: number
  /** What was done; in a dry run, what would be. */
  changes: Change[]
  conflicts: Conflict[]
  failures: Notice[]
  warnings: Notice[]
  stop?: Stop
  /** Set when the run ended before its work was done. */
  interruption?: 'cancelled' | 'too-many-errors'
}

export interface SyncProgress {
  phase: 'waiting' | 'listing' | 'comparing' | 'transferring'
  files: number
  totalFiles?: number
  bytes?: number
  totalBytes?: number
  /** The path that was begun last. */
  path?: string
}

/** A file that a run replaced or deleted, and that can be restored. */
export interface KeptFile {
  runId: string
  key: string
  size: number
  keptAt: number
  expiresAt: number
}

/** How a text is laid out in its file. */
export interface TextForm {
  encoding: 'utf-8' | 'utf-16le' | 'utf-16be'
  hasMark: boolean
  lineEnd: '\n' | '\r\n'
  /** Some lines end otherwise, and keep their own ends through a merge. */
  isMixed?: boolean
}
