import type { Readable } from 'node:stream'
import { WharfError } from '../../shared/errors'
import type { Entry, Features, HashKind } from '../../shared/storage'
import type {
  Backend,
  Cancellable,
  Conditions,
  CopyOptions,
  LinkOptions,
  ListOptions,
  OpenFile,
  Properties,
  ReadOptions,
  RemoveOptions,
  WriteOptions,
} from './backend'
import type { BulkOperations } from './bulk'
import { checkedChunks, collect, ContentFailure, holdContent, type Content } from './content'
import { checkConditions, errorAt, notFound } from './errors'
import { hashOf } from './hashes'
import { asFolderKey, checkKey, folderOfPrefix, isFolderKey } from './keys'
import { moveByCopying } from './move-by-copying'
import { removeTree, type RemoveAllOptions } from './remove-tree'
import { listResuming, readResuming } from './resume'
import { DEFAULT_RETRY, NO_RETRY, type RetryPolicy } from './retry'
import { Scope } from './scope'
import { onServer } from './server-copy'
import { streamCopy } from './stream-copy'

export interface StorageOptions {
  /** How messages name the root, such as `backups:`. */
  location?: string
  /** The folder of the backend that is this storage's root. */
  prefix?: string
  retry?: RetryPolicy
}

export interface Page {
  entries: Entry[]
  /** The `after` of the next page. Absent on the last. */
  next?: string
}

export interface TransferOptions extends CopyOptions {
  /** The storage that holds the destination key, if it is another. */
  to?: Storage
}

const DEFAULT_PAGE_SIZE = 1000
const DEFAULT_LINK_SECONDS = 3600

/** Files by key, on any backend. Failures are `WharfError`s that name the location. */
export class Storage {
  readonly backend: Backend
  readonly features: Features
  readonly location: string
  /** Fast paths for many files, where the backend has them. */
  readonly bulk: BulkOperations | undefined
  readonly #scope: Scope

  constructor(backend: Backend, { location, prefix = '', retry = DEFAULT_RETRY }: StorageOptions = {}) {
    this.backend = backend
    this.location = location ?? backend.address(prefix)
    this.#scope = new Scope(backend, this.location, prefix, retry)
    this.bulk = backend.bulk?.((key) => this.#scope.resolve(key))
    this.features = {
      ...backend.features,
      serverCopy: backend.copy !== undefined,
      serverMove: backend.move !== undefined,
      signedLinks: backend.signedLink !== undefined,
    }
  }

  /** A view of one folder, which no key can leave. It shares the backend: closing either closes both. */
  sub(folder: string): Storage {
    const key = asFolderKey(folder)
    const view = {
      location: this.locationOf(key),
      prefix: this.#scope.resolve(key),
      retry: this.#scope.retry,
    }
    return new Storage(this.backend, view)
  }

  /** Whether its folders are buckets, so that it can hold no files itself. */
  get holdsBuckets(): boolean {
    return this.#scope.prefix === '' && this.backend.rootHoldsBuckets === true
  }

  locationOf(key: string): string {
    return this.#scope.locationOf(key)
  }

  /** A canonical address, prefixed by its folder's, so that equal or nested locations can be detected. */
  address(key: string = ''): string {
    return this.#scope.address(key)
  }

  /** Every place that a change to `key` reaches. Only a multi-writer has more than one. */
  addresses(key: string = ''): string[] {
    return this.#scope.addresses(key)
  }

  /** The path on this computer, if the key stands for an ordinary local file or folder. */
  localPath(key: string = ''): string | undefined {
    return this.backend.localPath?.(this.#scope.resolve(key))
  }

  /** The file of that name, or else the folder. */
  async stat(key: string, options: Cancellable = {}): Promise<Entry> {
    const entry = await this.find(key, options)
    if (!entry) throw errorAt(this.locationOf(key), notFound())
    return entry
  }

  /** Like `stat`, but gives nothing for what is absent. */
  async find(key: string, options: Cancellable = {}): Promise<Entry | undefined> {
    const entry = await this.#scope.statExactly(key, options)
    if (entry || isFolderKey(key) || this.features.folders === 'real') return entry
    return this.#scope.statExactly(`${key}/`, options)
  }

  /** Like `find`, but only for a file, which saves an object store a request. */
  async findFile(key: string, options: Cancellable = {}): Promise<Entry | undefined> {
    const entry = await this.#scope.statExactly(key, options)
    return entry?.kind === 'file' ? entry : undefined
  }

  async exists(key: string, options: Cancellable = {}): Promise<boolean> {
    return (await this.find(key, options)) !== undefined
  }

  /** One page of a listing, of 1,000 entries unless `limit` says otherwise. */
  async list(options: ListOptions = {}): Promise<Page> {
    const { limit = DEFAULT_PAGE_SIZE } = options
    const entries: Entry[] = []
    for await (const batch of this.batches({ ...options, limit: limit + 1 })) {
      for (const entry of batch) {
        if (entries.length === limit) return { entries, next: entries.at(-1)?.key ?? options.after ?? '' }
        entries.push(entry)
      }
    }
    return { entries }
  }

  /** A whole listing, one entry at a time. */
  async *entries(options: Omit<ListOptions, 'limit'> = {}): AsyncGenerator<Entry> {
    for await (const batch of this.batches(options)) yield* batch
  }

  /** A whole listing in batches, which is the fastest way. Keys come in the order of `compareKeys`. */
  async *batches(options: ListOptions = {}): AsyncGenerator<Entry[]> {
    const { prefix = '', after, onUnreadable } = options
    const reportUnreadable = (full: string, error: WharfError): void => {
      const key = full.slice(this.#scope.prefix.length)
      onUnreadable?.(key, errorAt(this.locationOf(key), error))
    }
    try {
      checkKey(folderOfPrefix(prefix))
      const request = {
        ...options,
        prefix: this.#scope.prefix + prefix,
        after: after ? this.#scope.prefix + after : undefined,
        onUnreadable: onUnreadable && reportUnreadable,
      }
      for await (const batch of listResuming(this.backend, request, this.#scope.retry)) {
        yield batch.map((entry) => this.#scope.present(entry))
      }
    } catch (thrown) {
      throw errorAt(this.locationOf(prefix), thrown, options.signal)
    }
  }

  /** A file's content together with the entry that describes that very content. */
  async open(key: string, options: ReadOptions = {}): Promise<OpenFile> {
    const reading = { backend: this.backend, location: this.locationOf(key), policy: this.#scope.retry }
    const read = (full: string): Promise<OpenFile> => readResuming({ ...reading, key: full }, options)
    const { entry, stream } = await this.#scope.runOnFile(key, options, read, NO_RETRY)
    return { entry: this.#scope.present(entry), stream }
  }

  async read(key: string, options: ReadOptions = {}): Promise<Readable> {
    return (await this.open(key, options)).stream
  }

  async readBytes(key: string, options: ReadOptions = {}): Promise<Buffer> {
    return collect(await this.read(key, options))
  }

  /**
   * Afterwards the key holds all of the new content, or else what it held before. A stream can be read
   * only once: give a function that makes it, and the whole write can be retried.
   */
  async write(
    key: string,
    content: Content | (() => Content | Promise<Content>),
    options: WriteOptions = {},
  ): Promise<Entry> {
    const attempt = async (full: string): Promise<Entry> => {
      const opened = typeof content === 'function' ? await openContent(content) : content
      const release = holdContent(opened)
      try {
        await this.#scope.checkBeforeWrite(full, options)
        return await this.backend.write(full, checkedChunks(opened, options), options)
      } finally {
        release()
      }
    }
    const isRepeatable = typeof content !== 'object' || content instanceof Uint8Array
    const release = typeof content === 'function' ? undefined : holdContent(content)
    try {
      const policy = isRepeatable ? this.#scope.retry : NO_RETRY
      return this.#scope.present(await this.#scope.runOnFile(key, options, attempt, policy))
    } finally {
      release?.()
    }
  }

  /** Removes a file. Removing what is absent succeeds. */
  async remove(key: string, options: RemoveOptions = {}): Promise<void> {
    await this.#scope.runOnFile(key, options, async (full) => {
      const current = options.ifVersion === undefined ? undefined : await this.backend.stat(full, options)
      if (current) checkConditions(current, options)
      // A request could only take a file that has been made since. A multi-writer has asked just one of its places.
      else if (options.ifVersion !== undefined && this.addresses(key).length === 1) return
      await this.backend.remove(full, options)
    })
  }

  /** Removes a folder with all that is in it. A failure may leave a part. */
  async removeAll(folder: string, options: RemoveAllOptions = {}): Promise<void> {
    const remove = (full: string): Promise<void> => removeTree(this.#scope, full, options)
    await this.#scope.run(asFolderKey(folder), options, remove, NO_RETRY)
  }

  /** Makes a folder and its parents. An existing one is fine. */
  mkdir(folder: string, options: Cancellable = {}): Promise<void> {
    return this.#scope.run(asFolderKey(folder), options, (full) => this.backend.mkdir(full, options))
  }

  /** Removes an empty folder, and fails with `conflict` on any other. */
  rmdir(folder: string, options: Cancellable = {}): Promise<void> {
    return this.#scope.run(asFolderKey(folder), options, (full) => this.backend.rmdir(full, options))
  }

  /** Copies a file with its time and metadata: on the server where possible, and by streaming otherwise. */
  async copy(from: string, to: string, options: TransferOptions = {}): Promise<Entry> {
    const copied = await this.#onServer('copy', this.#scope.fileKey(from), to, options)
    return copied ?? streamCopy(this, from, options.to ?? this, to, options)
  }

  /** Renames a file where possible. Otherwise copies it, and then removes it unless it has changed. */
  async move(from: string, to: string, options: TransferOptions = {}): Promise<Entry> {
    const moved = await this.#onServer('move', this.#scope.fileKey(from), to, options)
    const target = options.to ?? this
    const renameInTarget = (key: string, conditions: Conditions): Promise<Entry | undefined> =>
      target.#onServer('move', key, to, conditions)
    return moved ?? moveByCopying({ source: this, from, target, to, renameInTarget }, options)
  }

  /** Moves a whole folder in one step to a name that is free, and says whether the backend could. */
  async renameFolder(from: string, to: string, options: TransferOptions = {}): Promise<boolean> {
    if (this.features.folders !== 'real') return false
    return (await this.#onServer('move', asFolderKey(from), asFolderKey(to), options)) !== undefined
  }

  /** Replaces all of a file's metadata, and its content type if one is given. */
  async setProperties(key: string, properties: Properties, options: Cancellable = {}): Promise<Entry> {
    const entry = await this.#scope.runOnFile(key, options, (full) => {
      if (!this.backend.setProperties) throw new WharfError('unsupported', 'this storage keeps no metadata')
      return this.backend.setProperties(full, properties, options)
    })
    return this.#scope.present(entry)
  }

  /** The hash that the backend has, or else one worked out by reading the file. */
  async hash(key: string, kind: HashKind = 'md5', options: Cancellable = {}): Promise<string> {
    if (this.backend.hash) {
      return this.#scope.runOnFile(key, options, (full) => this.backend.hash!(full, kind, options))
    }
    const entry = this.features.hashes.includes(kind) ? await this.findFile(key, options) : undefined
    return entry?.hashes?.[kind] ?? hashOf(await this.read(key, options), kind)
  }

  /** A URL with which anyone can get or put this one file until it expires, by default in an hour. */
  async signedLink(key: string, options: Partial<LinkOptions> = {}): Promise<string> {
    const { method = 'GET', expiresInSeconds = DEFAULT_LINK_SECONDS } = options
    return this.#scope.runOnFile(key, {}, (full) => {
      if (!this.backend.signedLink) throw new WharfError('unsupported', 'this storage cannot sign links')
      return this.backend.signedLink(full, { method, expiresInSeconds })
    })
  }

  /** Makes every finished change survive a power cut. Call it before recording that work is done. */
  async flush(): Promise<void> {
    await this.#scope.run('', {}, async () => this.backend.flush?.())
  }

  async close(): Promise<void> {
    await this.flush().finally(() => this.backend.close?.())
  }

  #onServer(
    action: 'copy' | 'move',
    from: string,
    to: string,
    options: TransferOptions,
  ): Promise<Entry | undefined> {
    return onServer(action, this.#scope, from, (options.to ?? this).#scope, to, options)
  }
}

async function openContent(open: () => Content | Promise<Content>): Promise<Content> {
  try {
    return await open()
  } catch (thrown) {
    throw new ContentFailure(thrown)
  }
}
