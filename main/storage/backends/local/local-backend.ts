import { isUtf8 } from 'node:buffer'
import * as fs from 'node:fs'
import { open } from 'node:fs/promises'
import { dirname, sep } from 'node:path'
import { addAbortSignal, Readable } from 'node:stream'
import pLimit from 'p-limit'
import { WharfError } from '../../../../shared/errors'
import type { Entry, HashKind } from '../../../../shared/storage'
import type {
  Backend,
  BackendFeatures,
  Cancellable,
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
import type { BulkOperations } from '../../bulk'
import { checkedChunks } from '../../content'
import { checkConditions, codeOf, notAFile, notFound } from '../../errors'
import { hashOf } from '../../hashes'
import { foldKey, isFolderKey } from '../../keys'
import { forEachParallel } from '../../parallel'
import { walkFolders } from '../../walk-folders'
import { removeOwnFilesIfAlone, removeStaleTempFiles } from './stale-temp-files'
import { LocalBulk } from './local-bulk'
import { FolderReader } from './local-list'
import { readFile } from './local-read'
import { entryAt, LocalRoot, makeFolders, statIfPresent } from './local-root'
import { checkIsReplaceable, commit, writeFile } from './local-write'
import { hasDetails, readDetails, removeDetails, SIDECAR_FOLDER, writeDetails } from './sidecar'

const PARALLEL_FLUSHES = 16
const LARGE_WRITE_BYTES = 16_000_000
/** Raised for a folder that has gone, or on a disk that cannot flush folders. */
const NOTHING_TO_FLUSH = new Set(['ENOENT', 'ENOTDIR', 'EINVAL', 'EPERM', 'EACCES', 'EISDIR', 'ENOTSUP'])

export class LocalBackend implements Backend {
  readonly server = 'local'
  readonly features: BackendFeatures = {
    folders: 'real',
    conditionalWrites: true,
    metadata: 'sidecar',
    timePrecisionMs: 1,
    listsWrittenTimes: true,
    hashes: ['md5', 'sha1', 'sha256', 'crc32c'],
  }
  readonly #root: LocalRoot
  readonly #reader = new FolderReader()
  readonly #swept = new Set<string>()
  /** Folders whose changed names are not yet known to be on disk. */
  readonly #unflushed = new Set<string>()
  readonly #touch = (folder: string): void => void this.#unflushed.add(folder)
  readonly #flushQueue = pLimit(1)

  constructor(root: string) {
    this.#root = new LocalRoot(root)
  }

  address(key: string): string {
    return `file://${this.#root.path.replaceAll(sep, '/')}${key}`
  }

  localPath(key: string): string {
    return this.#root.pathOf(key)
  }

  bulk(resolve: (key: string) => string): BulkOperations {
    return new LocalBulk(this, resolve)
  }

  async stat(key: string): Promise<Entry | undefined> {
    const path = this.localPath(key)
    const entry = entryAt(key, path)
    if (isFolderKey(key) && entry?.kind !== 'folder') return undefined
    return entry && { ...entry, ...readDetails(path, entry.version) }
  }

  list(options: ListOptions & { prefix: string }): AsyncIterable<Entry[]> {
    return walkFolders((key) => this.#reader.read(key, this.localPath(key), options), options)
  }

  async read(key: string, options: ReadOptions): Promise<OpenFile> {
    const path = this.localPath(key)
    const { entry, content } = readFile(key, path, options)
    const stream = content instanceof Readable ? content : Readable.from(content.length > 0 ? [content] : [])
    return { entry: { ...entry, ...readDetails(path, entry.version) }, stream }
  }

  async write(key: string, content: Chunks, options: WriteOptions): Promise<Entry> {
    const path = this.#writablePath(key)
    await this.#makeRoom(path, options.size ?? 0)
    return writeFile(key, path, content, { ...options, touch: this.#touch })
  }

  async remove(key: string, { ifVersion }: RemoveOptions = {}): Promise<void> {
    const path = this.localPath(key)
    const entry = entryAt(key, path)
    if (!entry) return
    if (entry.kind === 'folder') throw notAFile()
    checkConditions(entry, { ifVersion })
    await fs.promises.rm(path, { force: true })
    removeDetails(path)
    this.#touch(dirname(path))
  }

  async removeMisnamed(folder: string): Promise<void> {
    const path = this.localPath(folder)
    for (const name of fs.readdirSync(path, 'buffer').filter((each) => !isUtf8(each))) {
      await fs.promises.rm(Buffer.concat([Buffer.from(path + sep), name]), { recursive: true, force: true })
    }
    this.#touch(path)
  }

  async mkdir(key: string): Promise<void> {
    makeFolders(this.#writablePath(key)).forEach(this.#touch)
  }

  async rmdir(key: string): Promise<void> {
    const path = this.localPath(key)
    if (!(await this.stat(key))) return
    removeOwnFilesIfAlone(path)
    fs.rmdirSync(path)
    this.#touch(dirname(path))
  }

  async copy(source: Source, key: string, options: CopyOptions): Promise<Entry | undefined> {
    const from = source.backend.localPath!(source.key)
    const path = this.#writablePath(key)
    if (options.mayLink && this.#link(from, path, options)) return this.stat(key)
    const { entry, mode, content } = readFile(source.key, from, { ifVersion: options.ifSourceVersion })
    try {
      const kept = { ...readDetails(from, entry.version), mode, modifiedAt: entry.modifiedAt }
      const chunks = checkedChunks(options.through?.(content) ?? content, options)
      await this.#makeRoom(path, entry.size)
      return await writeFile(key, path, chunks, { ...options, ...kept, touch: this.#touch })
    } finally {
      if (content instanceof Readable) content.destroy()
    }
  }

  async move(source: Source, key: string, options: CopyOptions): Promise<Entry | undefined> {
    const from = source.backend.localPath!(source.key)
    const path = this.#writablePath(key)
    const entry = entryAt(key, from)
    if (!entry) throw notFound()
    if (entry.kind === 'folder' && !isFolderKey(key)) throw notAFile()
    checkConditions(entry, { ifVersion: options.ifSourceVersion })
    if (entry.kind !== 'folder') checkIsReplaceable(statIfPresent(path))
    makeFolders(dirname(path)).forEach(this.#touch)
    const details = readDetails(from, entry.version)
    try {
      if (entry.kind === 'folder') fs.renameSync(from, path)
      else commit(from, path, entry, details, options)
    } catch (thrown) {
      if (codeOf(thrown) === 'EXDEV') return undefined
      throw thrown
    }
    // Renaming one hard link of a file to another does nothing, and succeeds.
    const isStillThere = entry.kind === 'file' && entryAt(key, from)?.version === entry.version
    if (isStillThere && foldKey(from) !== foldKey(path) && fs.lstatSync(from).nlink > 1) fs.unlinkSync(from)
    if (!fs.existsSync(from)) removeDetails(from)
    this.#touch(dirname(from))
    this.#touch(dirname(path))
    return this.stat(key)
  }

  async setProperties(key: string, { contentType, metadata }: Properties): Promise<Entry> {
    const entry = await this.stat(key)
    if (entry?.kind !== 'file') throw entry ? notAFile() : notFound()
    const { hashes, headers } = entry
    const details = { hashes, headers, contentType: contentType ?? entry.contentType, metadata }
    writeDetails(this.localPath(key), entry.version!, details)
    return { ...entry, ...details }
  }

  async hash(key: string, kind: HashKind, { signal }: Cancellable): Promise<string> {
    const { content } = readFile(key, this.localPath(key), {})
    return hashOf(signal && content instanceof Readable ? addAbortSignal(signal, content) : content, kind)
  }

  /** Content is flushed as it is written. Names are flushed here, once for each folder. */
  flush(): Promise<void> {
    const flushPending = (): Promise<void> => {
      const folders = [...this.#unflushed]
      this.#unflushed.clear()
      return forEachParallel(folders, PARALLEL_FLUSHES, flushFolder)
    }
    // Waits for an earlier flush, which may have taken on this caller's folders.
    return this.#flushQueue(flushPending)
  }

  /** Returns whether a hard link was made. If not, an ordinary copy follows, which reports any error. */
  #link(from: string, path: string, { ifSourceVersion, ifVersion }: CopyOptions): boolean {
    const entry = entryAt('', from)
    if (entry?.kind !== 'file' || ifVersion !== undefined) return false
    checkConditions(entry, { ifVersion: ifSourceVersion })
    makeFolders(dirname(path)).forEach(this.#touch)
    try {
      fs.linkSync(from, path)
    } catch {
      return false
    }
    const details = readDetails(from, entry.version)
    if (hasDetails(details)) writeDetails(path, entry.version!, details)
    this.#touch(dirname(path))
    return true
  }

  /** A large write may be a retry of a killed one, so that write's temporary file is removed first. */
  async #makeRoom(path: string, size: number): Promise<void> {
    if (size < LARGE_WRITE_BYTES || this.#swept.has(dirname(path))) return
    this.#swept.add(dirname(path))
    await removeStaleTempFiles(dirname(path))
  }

  #writablePath(key: string): string {
    if (key.includes(SIDECAR_FOLDER) && key.split('/').includes(SIDECAR_FOLDER)) {
      throw new WharfError('bad-input', `the name ${SIDECAR_FOLDER} is reserved`)
    }
    return this.localPath(key)
  }
}

async function flushFolder(path: string): Promise<void> {
  try {
    const folder = await open(path, 'r')
    await folder.sync().finally(() => folder.close())
  } catch (thrown) {
    if (!NOTHING_TO_FLUSH.has(codeOf(thrown) ?? '')) throw thrown
  }
}
