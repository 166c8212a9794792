import type { Entry } from '../../shared/storage'

/**
 * Fast paths for work on many files, which a backend may offer. Each may decline a file or a folder,
 * without a reason. The caller then uses the ordinary `Storage` method, which reports any error.
 */
export interface BulkOperations {
  /** One folder's entries, unsorted. With `namesOnly`, sizes and times are 0. Undefined if declined. */
  list(prefix: string, options: { namesOnly: boolean }): Entry[] | undefined
  /** A whole file, without the cost of a stream. Fails unless the file has this version. */
  read(key: string, version: string | undefined): Promise<Buffer>
  /** Copies small files to keys that are free. Those not passed to `onBatch` were declined. */
  copyFrom(source: BulkOperations, files: readonly BulkFile[], options: BulkCopyOptions): Promise<void>
  /** Compares small files. Those not passed to `onBatch` were declined. */
  compareWith(other: BulkOperations, pairs: readonly FilePair[], options: BulkCompareOptions): Promise<void>
  /** A function that compares two files of any size byte by byte, one pair at a time. Undefined if declined. */
  comparerWith(other: BulkOperations, signal?: AbortSignal): CompareFiles | undefined
}

export type BulkFile = Pick<Entry, 'key' | 'size' | 'version' | 'changedAt'>

export interface BulkCopyOptions {
  /** The folder that a source file goes to. Asked once for each source folder in a batch. */
  targetFolderOf(sourceKey: string): string
  /** Whether each result has `details`. */
  withDetails: boolean
  /** Asked before each batch. */
  shouldStop(): boolean
  /** Called once the batch is on disk. */
  onBatch(copied: BulkCopyResult[]): Promise<void>
}

export interface BulkCopyResult {
  /** The file's place in the list that was given. */
  index: number
  details?: CopyDetails
}

export interface CopyDetails {
  /** The new file, with an empty key. */
  entry: Entry
  md5: string
  content: Uint8Array
}

export interface FilePair {
  key: string
  otherKey: string
  /** The size of the file at `key`. */
  size: number
}

export interface BulkCompareOptions {
  /** Whether equal files get their MD5. */
  hashes: boolean
  signal?: AbortSignal
  onBatch(compared: BulkCompareResult[]): void
}

export interface BulkCompareResult {
  /** The pair's place in the list that was given. */
  index: number
  isEqual: boolean
  md5?: string
}

export type CompareFiles = (key: string, otherKey: string) => Promise<boolean>
