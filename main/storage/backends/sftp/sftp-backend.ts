import type { FileEntryWithStats, SFTPWrapper } from 'ssh2'
import { isErrorOfKind, WharfError } from '../../../../shared/errors'
import type { Entry, Settings } from '../../../../shared/storage'
import type {
  Backend,
  BackendFeatures,
  Cancellable,
  Chunks,
  CopyOptions,
  ListOptions,
  OpenFile,
  ReadOptions,
  Source,
  WriteOptions,
} from '../../backend'
import { streamOf, untilAborted } from '../../content'
import { checkConditions, notAFile, notEmpty, notFound, StallError } from '../../errors'
import { foldKey, isFolderKey, isTemporaryName, namesInKey, sortKeys } from '../../keys'
import type { BackendContext } from '../../registry'
import { walkFolders, type FolderContent } from '../../walk-folders'
import {
  explainWriteFailure,
  folderOf,
  isAbandoned,
  makeFolders,
  readRange,
  statIfPresent,
  toEntry,
  writeContent,
} from './sftp-files'
import { SftpSession } from './sftp-session'
import { hardLink, renameOver, writeAtomically } from './sftp-write'

/** Short enough that a slow disk is not taken for a stalled server. */
const COPY_STEP_BYTES = 16 * 1024 * 1024

/** OpenSSH 9's extension, which the library has but its types lack. */
type WithCopyData = SFTPWrapper & {
  ext_copy_data(
    from: Buffer,
    at: number,
    length: number,
    to: Buffer,
    toAt: number,
    done: (error?: Error) => void,
  ): void
}

export class SftpBackend implements Backend {
  readonly features: BackendFeatures = {
    folders: 'real',
    conditionalWrites: false,
    metadata: 'none',
    timePrecisionMs: 1000,
    listsWrittenTimes: true,
    hashes: [],
  }
  readonly server: string
  readonly #settings: Settings
  readonly #context: BackendContext
  /** Absolute, or relative to the user's home, without a final `/`. */
  readonly #root: string
  #session: SftpSession | undefined

  constructor(settings: Settings, context: BackendContext) {
    const { user, host, port, root = '.' } = settings
    this.#settings = { ...settings }
    this.#context = context
    this.#root = root.replace(/^~(?=$|\/)/, '.').replace(/\/+$/, '')
    this.server = `sftp://${user}@${host}:${port}`
  }

  address(key: string): string {
    const isAbsolute = this.#root === '' || this.#root.startsWith('/')
    const root = isAbsolute ? this.#root : `/~/${this.#root}`.replace(/\/\.(?=$|\/)/, '')
    return `${this.server}${root}/${key}`
  }

  async stat(key: string, options: Cancellable): Promise<Entry | undefined> {
    const how = isFolderKey(key) ? 'stat' : 'lstat'
    const stats = await this.#using(options, (session) => statIfPresent(session, this.#pathOf(key), how))
    return stats && (stats.isDirectory() || !isFolderKey(key)) ? toEntry(key, stats) : undefined
  }

  list(options: ListOptions & { prefix: string }): AsyncIterable<Entry[]> {
    return walkFolders(async (key): Promise<FolderContent> => {
      const all = await this.#readFolder(key, options)
      for (const { filename } of options.tidy ? all.filter(isAbandoned) : []) {
        // Housekeeping must not fail a listing.
        await this.remove(key + filename, options).catch(() => {})
      }
      const items = all.filter(({ filename }) => !isTemporaryName(filename))
      const entries = items.map(({ filename, attrs }) => toEntry(key + filename, attrs))
      const byName = new Map(entries.map((entry) => [entry.key.slice(key.length), entry]))
      return { names: sortKeys([...byName.keys()]), describe: (name) => byName.get(name) }
    }, options)
  }

  async read(key: string, options: ReadOptions): Promise<OpenFile> {
    const { session, handle, entry, close } = await this.#open(key, options.ifVersion, options)
    const range = { start: options.start ?? 0, end: Math.min(options.end ?? Infinity, entry.size) }
    return { entry, stream: streamOf(readRange(session, handle, entry, range), close) }
  }

  async write(key: string, content: Chunks, options: WriteOptions): Promise<Entry> {
    const session = await this.#connect(options)
    return this.#write(session, key, options, (handle) => writeContent(session, handle, content))
  }

  async remove(key: string, options: Cancellable): Promise<void> {
    try {
      await this.#using(options, (session) =>
        session.ask((sftp, done) => sftp.unlink(this.#pathOf(key), done)),
      )
    } catch (thrown) {
      if (isErrorOfKind(thrown, 'not-found')) return
      throw isErrorOfKind(thrown, 'conflict') && (await this.stat(`${key}/`, options)) ? notAFile() : thrown
    }
  }

  mkdir(key: string, options: Cancellable): Promise<void> {
    return this.#using(options, (session) => makeFolders(session, this.#pathOf(key)))
  }

  async rmdir(key: string, options: Cancellable): Promise<void> {
    if (!(await this.stat(key, options))) return
    const items = await this.#readFolder(key, options)
    if (!items.every(({ filename }) => isTemporaryName(filename))) throw notEmpty()
    // Left by writes whose connection was cut.
    for (const { filename } of items) await this.remove(key + filename, options)
    await this.#using(options, (session) => session.ask((sftp, done) => sftp.rmdir(this.#pathOf(key), done)))
  }

  async copy(source: Source, key: string, options: CopyOptions): Promise<Entry | undefined> {
    const path = (source.backend as SftpBackend).#pathOf(source.key)
    if (options.mayLink && (await hardLink(await this.#connect(options), path, this.#pathOf(key), options))) {
      return this.stat(key, options)
    }
    const { session, handle, entry, close } = await this.#open(
      source.key,
      options.ifSourceVersion,
      options,
      path,
    )
    const copyInto = async (target: Buffer): Promise<void> => {
      for (let at = 0; at < entry.size; at += COPY_STEP_BYTES) {
        options.signal?.throwIfAborted()
        const length = Math.min(COPY_STEP_BYTES, entry.size - at)
        await session
          .ask((sftp, done) => (sftp as WithCopyData).ext_copy_data(handle, at, length, target, at, done))
          .catch(explainWriteFailure)
        options.onProgress?.(at + length)
      }
    }
    try {
      return await this.#write(session, key, { ...options, modifiedAt: entry.modifiedAt }, copyInto)
    } catch (thrown) {
      if (isErrorOfKind(thrown, 'unsupported')) return undefined
      throw thrown
    } finally {
      close()
    }
  }

  async move(source: Source, key: string, options: CopyOptions): Promise<Entry | undefined> {
    const session = await this.#connect(options)
    const [from, to] = [(source.backend as SftpBackend).#pathOf(source.key), this.#pathOf(key)]
    const stats = await statIfPresent(session, from, 'lstat')
    if (!stats) throw notFound()
    if (stats.isDirectory() && !isFolderKey(key)) throw notAFile()
    checkConditions(toEntry(key, stats), { ifVersion: options.ifSourceVersion })
    await makeFolders(session, folderOf(to))
    try {
      await renameOver(session, from, to, options)
    } catch (thrown) {
      // A generic failure, such as a rename across the server's file systems. A copy may still succeed.
      if (isErrorOfKind(thrown, 'conflict') && (thrown as Error).cause) return undefined
      throw thrown
    }
    // Between two names of one file, a rename does nothing, and succeeds.
    if (foldKey(from) !== foldKey(to) && stats.isFile()) {
      const left = await statIfPresent(session, from, 'lstat')
      if (left && toEntry(key, left).version === toEntry(key, stats).version) {
        throw new WharfError('bad-input', 'it is the same file as the source')
      }
    }
    return toEntry(key, stats)
  }

  async close(): Promise<void> {
    this.#session?.close()
  }

  async #open(
    key: string,
    ifVersion: string | undefined,
    options: Cancellable,
    path: string = this.#pathOf(key),
  ): Promise<{ session: SftpSession; handle: Buffer; entry: Entry; close(): void }> {
    const session = await this.#connect(options)
    // Asked before opening, because opening a pipe would block the whole session.
    const stats = await statIfPresent(session, path, 'stat')
    if (!stats) throw notFound()
    const entry = toEntry(key, stats)
    if (entry.kind !== 'file') throw entry.reason ? new WharfError('unsupported', entry.reason) : notAFile()
    checkConditions(entry, { ifVersion })
    const handle = await session.ask<Buffer>((sftp, done) => sftp.open(path, 'r', done))
    const close = (): void => void session.ask((sftp, done) => sftp.close(handle, done)).catch(() => {})
    return { session, handle, entry, close }
  }

  async #write(
    session: SftpSession,
    key: string,
    options: WriteOptions,
    fill: (handle: Buffer) => Promise<void>,
  ): Promise<Entry> {
    const discard = async (temporary: string): Promise<void> => {
      // After a dropped connection this needs a new one; after a timeout it would only time out again.
      if (session.failure instanceof StallError) return
      await this.#using({}, (current) => current.ask((sftp, done) => sftp.unlink(temporary, done))).catch(
        () => {},
      )
    }
    return toEntry(key, await writeAtomically(session, this.#pathOf(key), { ...options, discard }, fill))
  }

  async #readFolder(key: string, options: Cancellable): Promise<FileEntryWithStats[]> {
    const items = await this.#using(options, (session) =>
      session.ask<FileEntryWithStats[]>((sftp, done) => sftp.readdir(this.#pathOf(key), done)),
    )
    if (items.some(({ filename }) => filename === '' || filename.includes('/'))) {
      throw new WharfError('corrupt', 'the server listed a name that no file can have')
    }
    return items
  }

  async #using<Result>(
    options: Cancellable,
    work: (session: SftpSession) => Promise<Result>,
  ): Promise<Result> {
    return untilAborted(work(await this.#connect(options)), options.signal)
  }

  async #connect({ signal }: Cancellable): Promise<SftpSession> {
    if (!this.#session || this.#session.failure) this.#session = new SftpSession(this.#settings)
    const session = this.#session
    const fingerprint = await untilAborted(session.ready, signal)
    if (!this.#settings.host_key) {
      this.#settings.host_key = fingerprint
      this.#context.warn(`First connection to ${this.#settings.host}. Its host key is ${fingerprint}.`)
      await this.#context.remember({ host_key: fingerprint })
    }
    return session
  }

  #pathOf(key: string): string {
    return [this.#root, ...namesInKey(key)].join('/') || '/'
  }
}
