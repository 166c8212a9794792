import { WharfError } from '../../../../shared/errors'
import type { Entry } from '../../../../shared/storage'
import { Locks } from '../../../base/locks'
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
  Source,
  WriteOptions,
} from '../../backend'
import { checkConditions, notAFile, notEmpty, notFound } from '../../errors'
import { folderEntry, isFolderKey, nameOf, parentKey } from '../../keys'
import { ignoreNotFound } from '../cloud/service-errors'
import { replacing, type GoogleApi } from '../google/google-api'
import { exportDocument } from './drive-export'
import { checkedProperties, isFolder, toEntry, type DriveFile } from './drive-files'
import { listFolders } from './drive-list'
import { readFile, writeFile } from './drive-transfer'
import { DriveTree, FILE_QUERY, FILES } from './drive-tree'

/** A folder on Google Drive. What is removed goes to Drive's trash, and a replaced file keeps its sharing. */
export class DriveBackend implements Backend {
  readonly features: BackendFeatures = {
    folders: 'real',
    conditionalWrites: false,
    metadata: 'native',
    timePrecisionMs: 1,
    listsWrittenTimes: true,
    hashes: ['md5', 'sha1', 'sha256'],
  }
  readonly server: string
  readonly #tree: DriveTree
  readonly #root: string
  /** Two writes of one new name at once would make two files. */
  readonly #locks = new Locks()

  constructor(api: GoogleApi, rootId: string) {
    this.#tree = new DriveTree(api, rootId)
    this.#root = rootId === 'root' ? `root-of-${api.identity}` : rootId
    this.server = `drive ${api.origin} ${api.identity} ${rootId}`
  }

  address(key: string): string {
    return `drive://${this.#root}/${key}`
  }

  async stat(key: string, options: Cancellable): Promise<Entry | undefined> {
    if (isFolderKey(key)) {
      const folder = await this.#tree.recheck(key, options)
      return folder && folderEntry(key, Date.parse(folder.modifiedTime) || 0)
    }
    const found = (await this.#tree.find(key, options)) ?? (await exportDocument(this.#tree, key, options))
    return found?.entry
  }

  list(options: ListOptions & { prefix: string }): AsyncIterable<Entry[]> {
    return listFolders(this.#tree, options)
  }

  read(key: string, options: ReadOptions): Promise<OpenFile> {
    return readFile(this.#tree, key, options)
  }

  write(key: string, content: Chunks, options: WriteOptions): Promise<Entry> {
    return this.#locks.holding(key, () => writeFile(this.#tree, key, content, options))
  }

  async remove(key: string, { signal }: Cancellable): Promise<void> {
    const [file, ...others] = await this.#tree.lookUp(key, { signal })
    if (others.length > 0) throw new WharfError('conflict', toEntry(key, [file!, ...others]).reason!)
    if (file && isFolder(file)) throw notAFile()
    if (file) await this.#trash(file, signal)
  }

  async mkdir(key: string, options: Cancellable): Promise<void> {
    await this.#tree.makeFolder(key, options)
  }

  async rmdir(key: string, options: Cancellable): Promise<void> {
    const folder = await this.#tree.recheck(key, options)
    if (!folder) return
    if ((await this.#tree.children(folder, options)).length > 0) throw notEmpty()
    if (key !== '') await this.#trash(folder, options.signal)
    this.#tree.forget(key)
  }

  copy(source: Source, key: string, options: CopyOptions): Promise<Entry | undefined> {
    return this.#toFreeName(source, key, options, ({ id, modifiedTime, appProperties }, parent) => {
      const resource = { name: nameOf(key), parents: [parent.id], modifiedTime, appProperties }
      return this.#tree.api.call({
        method: 'POST',
        path: `${FILES}/${id}/copy`,
        query: FILE_QUERY,
        resource,
        signal: options.signal,
      })
    })
  }

  move(source: Source, key: string, options: CopyOptions): Promise<Entry | undefined> {
    return this.#toFreeName(source, key, options, async (file, parent) => {
      const query = file.parents?.includes(parent.id)
        ? {}
        : { addParents: parent.id, removeParents: file.parents?.join() }
      const resource = { name: nameOf(key), modifiedTime: file.modifiedTime }
      const moved = await this.#tree.update(file, { query, resource, signal: options.signal })
      if (isFolderKey(key))
        for (const each of [this, source.backend as DriveBackend]) each.#tree.forget(source.key)
      return moved
    })
  }

  async setProperties(
    key: string,
    { contentType, metadata }: Properties,
    { signal }: Cancellable,
  ): Promise<Entry> {
    const { file } = (await this.#tree.findFile(key, { signal })) ?? {}
    if (!file) throw notFound()
    if (contentType !== undefined && contentType !== file.mimeType) {
      throw new WharfError('unsupported', 'Drive changes a content type only with new content')
    }
    const appProperties = replacing(file.appProperties, checkedProperties(metadata))
    const resource = { appProperties, modifiedTime: file.modifiedTime }
    return toEntry(key, [await this.#tree.update(file, { resource, signal })])
  }

  async close(): Promise<void> {
    this.#tree.api.close()
  }

  /** Declines where the name is taken: Drive cannot replace one file by another in a single step. */
  #toFreeName(
    source: Source,
    key: string,
    options: CopyOptions,
    place: (file: DriveFile, parent: DriveFile) => Promise<DriveFile>,
  ): Promise<Entry | undefined> {
    const bareKey = key.replace(/\/$/, '')
    return this.#locks.holding(bareKey, async () => {
      const from = await this.#tree.find(source.key.replace(/\/$/, ''), options)
      if (
        from?.entry.kind !== (isFolderKey(key) ? 'folder' : 'file') ||
        (await this.#tree.find(bareKey, options))
      )
        return undefined
      checkConditions(from.entry, { ifVersion: options.ifSourceVersion })
      return toEntry(bareKey, [await place(from.file, await this.#tree.makeFolder(parentKey(key), options))])
    })
  }

  async #trash(file: DriveFile, signal: AbortSignal | undefined): Promise<void> {
    await this.#tree.update(file, { resource: { trashed: true }, signal }).catch(ignoreNotFound)
  }
}
