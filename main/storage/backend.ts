import type { Readable } from 'node:stream'
import type { ContentHeaders, Entry, Features, HashKind, Metadata } from '../../shared/storage'
import type { WharfError } from '../../shared/errors'
import type { BulkOperations } from './bulk'

export interface Cancellable {
  signal?: AbortSignal
}

export interface ListOptions extends Cancellable {
  /** Only keys that start with this. `photos/` is a folder's content; `photos/2024-` is part of it. */
  prefix?: string
  /** Goes below folders. A folder is then listed only where it exists by itself, before its content. */
  recursive?: boolean
  /** Only keys that sort after this one. */
  after?: string
  /** How many entries are wanted. For a backend it is a hint at the size of a batch. */
  limit?: number
  /** Asks for metadata and kept hashes too, where that needs no request for each file. */
  details?: boolean
  /** Also removes, from the folders it passes, the temporary files of writes that were killed. */
  tidy?: boolean
  /** Lets a recursive listing go on past a folder that cannot be read. Without it, the listing fails. */
  onUnreadable?(key: string, error: WharfError): void
}

export interface ReadOptions extends Cancellable {
  /** The first byte wanted. */
  start?: number
  /** The byte after the last one wanted. A range is cut to the file, and so may be empty. */
  end?: number
  /** Fails with `conflict` unless the file has this version. */
  ifVersion?: string
}

export interface OpenFile {
  /** The whole file, whatever range was asked for. */
  entry: Entry
  /** Read it to its end, or destroy it. */
  stream: Readable
}

export interface Conditions {
  /** Fails with `already-exists` if there is a file. */
  ifAbsent?: boolean
  /** Fails with `conflict` unless there is a file of this version. */
  ifVersion?: string
}

export interface Properties {
  contentType?: string
  metadata?: Metadata
}

export interface WriteOptions extends Cancellable, Conditions, Properties {
  /** Left out by a backend that has no place for them. */
  headers?: ContentHeaders
  modifiedAt?: number
  /** The length, if known. Content of another length fails with `corrupt`, and nothing is written. */
  size?: number
  /** The hexadecimal MD5, if known. It is checked like `size`, and stored where the server has none. */
  md5?: string
  /** Stores `md5` without checking it. */
  trustMd5?: boolean
  /** Makes a backend that has no hashes of its own, but can keep metadata, remember the MD5. */
  keepHash?: boolean
  /** Called with the number of bytes taken so far. It starts again from 0 after a retry. */
  onProgress?(bytes: number): void
}

export interface CopyOptions extends Cancellable, Conditions {
  /** Fails with `conflict` unless the source has this version. */
  ifSourceVersion?: string
  /** Sees every byte, anew on each attempt. A server's own copy is then not used. */
  through?(content: Chunks): Chunks
  /** The copy may be a hard link, for a source that is about to be replaced. */
  mayLink?: boolean
  onProgress?(bytes: number): void
}

export interface RemoveOptions extends Cancellable {
  /** Fails with `conflict` if the file has another version. */
  ifVersion?: string
}

export interface LinkOptions {
  method: 'GET' | 'PUT'
  expiresInSeconds: number
}

/** Content that is already in memory, or that arrives in chunks and can be read once. */
export type Chunks = Uint8Array | AsyncIterable<Uint8Array>

/** A file on the same server as the backend that is asked to copy or move it. */
export interface Source {
  backend: Backend
  key: string
}

/** The features that a backend states; the rest follow from which methods it has. */
export type BackendFeatures = Omit<Features, 'serverCopy' | 'serverMove' | 'signedLinks'>

/**
 * What a backend implements. Callers use `Storage`, which checks keys, retries passing faults, names
 * the location in errors and fills in what is optional here. So a backend tries once, and throws a
 * system error or a `WharfError` whose message gives only the cause ("access was denied").
 */
export interface Backend {
  readonly features: BackendFeatures
  /** Backends with the same value can copy and move each other's files. Absent: only their own. */
  readonly server?: string
  /** True where the top-level folders are buckets, so that the root itself can hold no files. */
  readonly rootHoldsBuckets?: boolean
  /** A canonical address of `key`: equal however the file is reached, and prefixed by its folder's address. */
  address(key: string): string
  /** For a backend that keeps a file in several places: the address of each. */
  addresses?(key: string): string[]

  /** Undefined when absent. For a key without a final `/`, it may return the folder if that costs no extra request. */
  stat(key: string, options: Cancellable): Promise<Entry | undefined>
  /** Batches in the order of `compareKeys`, without the listed folder. A missing real folder is `not-found`. */
  list(options: ListOptions & { prefix: string }): AsyncIterable<Entry[]>
  read(key: string, options: ReadOptions): Promise<OpenFile>
  /** All or nothing, also when `content` throws. Makes missing folders. */
  write(key: string, content: Chunks, options: WriteOptions): Promise<Entry>
  /** Removing what is absent succeeds. `ifVersion` has been checked against `stat`; a server that can should check it again. */
  remove(key: string, options: RemoveOptions): Promise<void>
  /** Makes missing parents too. An existing folder is fine. */
  mkdir(key: string, options: Cancellable): Promise<void>
  /** Fails with `conflict` unless the folder is empty. An absent one is fine. */
  rmdir(key: string, options: Cancellable): Promise<void>

  /** Server-side copy, which keeps time, metadata and headers. Return undefined to have the file streamed instead. */
  copy?(source: Source, key: string, options: CopyOptions): Promise<Entry | undefined>
  /** Like `copy`. With `real` folders, it is also asked to rename a folder to a name that is free. */
  move?(source: Source, key: string, options: CopyOptions): Promise<Entry | undefined>
  /** May skip a key that contains `..`, unless it can be removed without the server resolving it to another key. */
  removeMany?(keys: string[], options: Cancellable): Promise<void>
  /** Removes from a folder whatever no key can name, because its name is not UTF-8. */
  removeMisnamed?(folder: string): Promise<void>
  /** Replaces all metadata, and the content type if one is given. Keeps content, time and headers. */
  setProperties?(key: string, properties: Properties, options: Cancellable): Promise<Entry>
  /** For a backend that can work a hash out faster than by being read. */
  hash?(key: string, kind: HashKind, options: Cancellable): Promise<string>
  signedLink?(key: string, options: LinkOptions): Promise<string>
  /** The path on this computer, for a backend whose files are ordinary local ones. */
  localPath?(key: string): string
  /** Fast paths for many files. `resolve` turns the keys that they are given into the backend's own. */
  bulk?(resolve: (key: string) => string): BulkOperations
  /** Makes finished changes survive a power cut, where they do not already. */
  flush?(): Promise<void>
  close?(): Promise<void>
}
