/** The sync library. See docs/sync.md. */
import type { SyncReport } from '../../shared/sync'
import type { SyncOptions } from './options'
import type { Endpoint } from './roots'
import { runSync } from './run'

/** Copies new and changed files, and deletes nothing. The source may be one file. */
export function copy(
  source: Endpoint,
  destination: Endpoint,
  options: SyncOptions = {},
): Promise<SyncReport> {
  return runSync(source, destination, { ...options, mode: 'copy' })
}

/** Like `copy`. With `deleteExtra`, it also deletes what the source does not have. */
export function sync(
  source: Endpoint,
  destination: Endpoint,
  options: SyncOptions & { deleteExtra?: boolean } = {},
): Promise<SyncReport> {
  return runSync(source, destination, { ...options, mode: options.deleteExtra ? 'mirror' : 'copy' })
}

/** Removes each file from the source once the destination is known to hold it. */
export function move(
  source: Endpoint,
  destination: Endpoint,
  options: Omit<SyncOptions, 'compare'> = {},
): Promise<SyncReport> {
  return runSync(source, destination, { ...options, mode: 'move' })
}

/** Carries creations, edits, deletions and renames both ways. */
export function bisync(left: Endpoint, right: Endpoint, options: SyncOptions = {}): Promise<SyncReport> {
  return runSync(left, right, { ...options, mode: 'two-way' })
}

export { check, type CheckReport } from './check'
export { purgeTrash } from './trash/expiry'
export { listKeptFiles, restoreFile } from './trash/restore'
export type { CompareOptions, SyncEvent, SyncOptions } from './options'
export type { Endpoint } from './roots'
export type {
  Change,
  Comparison,
  Conflict,
  Filters,
  KeptFile,
  Notice,
  Side,
  Stop,
  Strategy,
  SyncProgress,
  SyncReport,
} from '../../shared/sync'
