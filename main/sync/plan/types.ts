import type { Conflict, Notice, Side, Sides } from '../../../shared/sync'
import type { RunOptions } from '../options'
import type { Subtrees } from '../paths'
import type { Filter } from '../scan/filter'
import type { ListedFile, Listing } from '../scan/listing'

/** A path's state when both sides were last equal: each side's stamp, and the size and MD5 of the content. */
export interface BaselineEntry extends Sides<string> {
  size: number
  md5?: string
}

/** The state at the last sync, by path. A folder's entry has empty stamps. */
export type Baseline = ReadonlyMap<string, BaselineEntry>

/** All that a plan is made from. */
export interface Snapshot extends Sides<Listing> {
  baseline: Baseline
}

export interface PlanOptions extends Pick<
  RunOptions,
  | 'mode'
  | 'compare'
  | 'ignoreExisting'
  | 'skipNewer'
  | 'conflict'
  | 'copyBack'
  | 'decisions'
  | 'isEstablished'
> {
  filter: Filter
  /** Goes into the names of conflict copies. */
  now: number
}

interface Step {
  path: string
  /** The side that is changed. */
  side: Side
  /** The path that this step frees. Such steps run first, and what needs the path depends on them. */
  clears?: string
  /** It carries out a user's decision on a conflict. */
  isDecided?: boolean
}

export interface CopyAction extends Step {
  kind: 'copy'
  source: ListedFile
  replaces?: ListedFile
}

export interface DeleteAction extends Step {
  kind: 'delete'
  file: ListedFile
  /** In a move, the equal file that the destination has already. */
  duplicate?: ListedFile
}

export interface RenameAction extends Step {
  kind: 'rename'
  oldPath: string
  file: ListedFile
  /** The other side's file, which has the new name already. */
  source: ListedFile
}

export interface FolderAction extends Step {
  kind: 'make-folder' | 'remove-folder'
  key: string
}

/** `file` is renamed on both sides. Its old name goes to `winner`, or else to a folder. */
export interface KeepBothAction extends Step {
  kind: 'keep-both'
  file: ListedFile
  copyPath: string
  winner?: ListedFile
}

/** Ends a clash of names within one side. `file` is renamed to `copyPath`, or else goes to the trash. */
export interface SetAsideAction extends Step {
  kind: 'set-aside'
  file: ListedFile
  copyPath?: string
}

export interface MergeAction extends Step {
  kind: 'merge'
  files: Sides<ListedFile>
  content: Uint8Array
}

export type Action =
  CopyAction | DeleteAction | RenameAction | FolderAction | KeepBothAction | SetAsideAction | MergeAction

export interface Plan {
  actions: Action[]
  conflicts: Conflict[]
  warnings: Notice[]
  /** Paths that should be synced but cannot be. */
  failures: Notice[]
  unchanged: number
  /** Paths that are equal on both sides, and are to be added to the baseline. */
  remember: string[]
  forget: string[]
  /** Paths that can be synced only once these actions are done, and so need another pass. */
  revisit: string[]
}

/** What the parts of the planner share. `snapshot` and `options` are never written to. */
export interface Planning {
  snapshot: Snapshot
  options: PlanOptions
  plan: Plan
  /** Paths that could not be seen in full, or that an earlier part has dealt with. */
  leftAlone: Subtrees
  /** Folders that hold more than the listings show. */
  opaqueFolders: Set<string>
  /** The names that conflict copies have been given so far. */
  copyPaths: Set<string>
}
