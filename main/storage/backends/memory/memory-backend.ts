import { randomUUID } from 'node:crypto'
import { Readable } from 'node:stream'
import type { Entry } from '../../../../shared/storage'
import type {
  Backend,
  BackendFeatures,
  Chunks,
  CopyOptions,
  ListOptions,
  OpenFile,
  Properties,
  ReadOptions,
  RemoveOptions,
  Source,
  WriteOptions,
} from '../../backend'
import { collect } from '../../content'
import { checkConditions, notEmpty, notFound } from '../../errors'
import { hashOf } from '../../hashes'
import { folderEntry, isFolderKey, placeOfKey, sortKeys } from '../../keys'

const BATCH_SIZE = 1000

interface StoredObject {
  entry: Entry
  bytes: Buffer
}

/** Behaves as an object store does: folders are prefixes, or empty objects whose key ends in `/`. */
export class MemoryBackend implements Backend {
  readonly features: BackendFeatures = {
    folders: 'implied',
    conditionalWrites: true,
    conditionalRemovals: true,
    metadata: 'native',
    timePrecisionMs: 1,
    listsWrittenTimes: true,
    hashes: ['md5'],
  }
  readonly #id = randomUUID()
  readonly #objects = new Map<string, StoredObject>()
  /** Made when a listing needs it, and dropped when a key comes or goes. */
  #sortedKeys: string[] | undefined
  #writeCount = 0

  address(key: string): string {
    return `memory://${this.#id}/${key}`
  }

  async stat(key: string): Promise<Entry | undefined> {
    if (!isFolderKey(key)) return structuredClone(this.#objects.get(key)?.entry)
    return key === '' || this.#objects.has(key) || this.#hasContent(key) ? folderEntry(key) : undefined
  }

  async *list({ prefix, recursive, after = '' }: ListOptions & { prefix: string }): AsyncGenerator<Entry[]> {
    let batch: Entry[] = []
    let lastFolder: string | undefined
    for (const key of this.#keysFrom(prefix, after)) {
      const stored = this.#objects.get(key)
      const folder = recursive ? '' : key.slice(0, key.indexOf('/', prefix.length) + 1)
      if (!stored || folder === lastFolder || (key === prefix && isFolderKey(key))) continue
      if (folder) lastFolder = folder
      if (batch.push(folder ? folderEntry(folder) : { ...stored.entry }) < BATCH_SIZE) continue
      yield batch
      batch = []
    }
    yield batch
  }

  async read(key: string, { start, end, ifVersion }: ReadOptions): Promise<OpenFile> {
    const { entry, bytes } = this.#get(key, ifVersion)
    const range = Buffer.from(bytes.subarray(start, end))
    return { entry: structuredClone(entry), stream: Readable.from(range.length > 0 ? [range] : []) }
  }

  async write(key: string, content: Chunks, options: WriteOptions): Promise<Entry> {
    const bytes = await collect(content)
    const { contentType, metadata, headers, modifiedAt = Date.now() } = options
    const hashes = { md5: await hashOf(bytes, 'md5') }
    const entry: Entry = {
      key,
      kind: 'file',
      size: bytes.length,
      modifiedAt,
      hashes,
      contentType,
      metadata,
      headers,
    }
    return this.#put(key, { entry, bytes }, options)
  }

  async remove(key: string, { ifVersion }: RemoveOptions = {}): Promise<void> {
    if (this.#objects.has(key)) this.#get(key, ifVersion)
    this.#delete(key)
  }

  async mkdir(key: string): Promise<void> {
    if (key !== '') this.#put(key, { entry: folderEntry(key), bytes: Buffer.alloc(0) }, {})
  }

  async rmdir(key: string): Promise<void> {
    if (this.#hasContent(key)) throw notEmpty()
    this.#delete(key)
  }

  async copy(source: Source, key: string, options: CopyOptions): Promise<Entry> {
    return this.#put(key, this.#get(source.key, options.ifSourceVersion), options)
  }

  async move(source: Source, key: string, options: CopyOptions): Promise<Entry> {
    const entry = this.#put(key, this.#get(source.key, options.ifSourceVersion), options)
    this.#delete(source.key)
    return entry
  }

  async setProperties(key: string, { contentType, metadata }: Properties): Promise<Entry> {
    const stored = this.#get(key)
    stored.entry = {
      ...stored.entry,
      contentType: contentType ?? stored.entry.contentType,
      metadata: { ...metadata },
    }
    return structuredClone(stored.entry)
  }

  #get(key: string, ifVersion?: string): StoredObject {
    const stored = this.#objects.get(key)
    if (!stored) throw notFound()
    checkConditions(stored.entry, { ifVersion })
    return stored
  }

  #put(key: string, { entry, bytes }: StoredObject, options: CopyOptions): Entry {
    options.signal?.throwIfAborted()
    checkConditions(this.#objects.get(key)?.entry, options)
    if (!this.#objects.has(key)) this.#sortedKeys = undefined
    const stored = { ...entry, key, version: String(++this.#writeCount) }
    this.#objects.set(key, { entry: structuredClone(stored), bytes })
    return structuredClone(stored)
  }

  #delete(key: string): void {
    if (this.#objects.delete(key)) this.#sortedKeys = undefined
  }

  #hasContent(folder: string): boolean {
    return !this.#keysFrom(folder, folder).next().done
  }

  *#keysFrom(prefix: string, after: string): Generator<string> {
    const keys = (this.#sortedKeys ??= sortKeys([...this.#objects.keys()]))
    let at = Math.max(placeOfKey(keys, prefix), placeOfKey(keys, after))
    for (; keys[at]?.startsWith(prefix); at++) if (keys[at] !== after) yield keys[at]!
  }
}
