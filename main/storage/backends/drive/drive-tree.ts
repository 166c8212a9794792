import { LRUCache } from 'lru-cache'
import { WharfError } from '../../../../shared/errors'
import type { Entry } from '../../../../shared/storage'
import { Locks } from '../../../base/locks'
import type { Cancellable } from '../../backend'
import { fileInTheWay, notAFile } from '../../errors'
import { nameOf, namesInKey, parentKey } from '../../keys'
import { ignoreNotFound } from '../cloud/service-errors'
import type { ApiCall, GoogleApi } from '../google/google-api'
import {
  driveNames,
  FILE_FIELDS,
  FOLDER_TYPE,
  isFolder,
  keyName,
  toEntry,
  type DriveFile,
} from './drive-files'

export const FILES = '/drive/v3/files'
/** For every call that gives one file. */
export const FILE_QUERY = { supportsAllDrives: true, fields: FILE_FIELDS }

const MAX_PAGE_SIZE = 1000
/** Others may move or trash a folder, so its id is trusted only this long. */
const TRUST_MS = 10_000
const MAX_KNOWN_FOLDERS = 10_000

export interface Found {
  file: DriveFile
  entry: Entry
}

interface FilePage {
  files?: DriveFile[]
  nextPageToken?: string
  incompleteSearch?: boolean
}

/** Finds files by key on a service that knows them only by id. */
export class DriveTree {
  readonly api: GoogleApi
  readonly #rootId: string
  readonly #known = new LRUCache<string, { folder: DriveFile; at: number }>({ max: MAX_KNOWN_FOLDERS })
  readonly #locks = new Locks()

  constructor(api: GoogleApi, rootId: string) {
    this.api = api
    this.#rootId = rootId
  }

  /** Everything that has the key's name, be it file or folder. */
  async lookUp(key: string, options: Cancellable): Promise<DriveFile[]> {
    namesInKey(key)
    if (key === '') return [await this.#root(options)]
    const parent = await this.folder(parentKey(key), options)
    if (!parent) return []
    const name = nameOf(key)
    const names = driveNames(name).map((each) => `name = ${quote(each)}`)
    // Drive matches names in any case.
    return (await this.children(parent, options, names.join(' or '))).filter((file) => keyName(file) === name)
  }

  async find(key: string, options: Cancellable): Promise<Found | undefined> {
    const namesakes = await this.lookUp(key, options)
    return namesakes[0] && { file: namesakes[0], entry: toEntry(key, namesakes) }
  }

  /** Throws if the name belongs to anything but a plain file, so that a Google document is never overwritten. */
  async findFile(key: string, options: Cancellable): Promise<Found | undefined> {
    const found = await this.find(key, options)
    if (found?.entry.kind === 'folder') throw notAFile()
    if (found?.entry.reason) throw new WharfError('unsupported', found.entry.reason)
    return found
  }

  async folder(key: string, options: Cancellable): Promise<DriveFile | undefined> {
    return this.#trusted(key) ?? this.#locks.holding(key, () => this.#findFolder(key, options))
  }

  /** Makes missing parents too. One at a time, since Drive would happily make two of one name. */
  async makeFolder(key: string, { signal }: Cancellable): Promise<DriveFile> {
    const trusted = this.#trusted(key)
    if (trusted) return trusted
    const parent = key === '' ? undefined : await this.makeFolder(parentKey(key), { signal })
    return this.#locks.holding(key, async () => {
      const found = await this.#findFolder(key, { signal }, true)
      if (found) return found
      const resource = { name: nameOf(key), mimeType: FOLDER_TYPE, parents: [parent!.id] }
      const made = await this.api.call<DriveFile>({
        method: 'POST',
        path: FILES,
        query: FILE_QUERY,
        resource,
        signal,
      })
      return this.remember(key, made)
    })
  }

  async children(folder: DriveFile, { signal }: Cancellable, condition?: string): Promise<DriveFile[]> {
    const query = {
      q: `${quote(folder.id)} in parents and trashed = false${condition ? ` and (${condition})` : ''}`,
      fields: `nextPageToken,incompleteSearch,files(${FILE_FIELDS})`,
      pageSize: MAX_PAGE_SIZE,
      supportsAllDrives: true,
      includeItemsFromAllDrives: true,
      corpora: folder.driveId ? 'drive' : 'user',
      driveId: folder.driveId,
    }
    // By id, since a file may come on two pages when the folder changes between them.
    const files = new Map<string, DriveFile>()
    let pageToken: string | undefined
    do {
      const response = await this.api.send({
        method: 'GET',
        path: FILES,
        query: { ...query, pageToken },
        signal,
      })
      const page = await response.json<FilePage>()
      if (!page.files) throw response.unexpected()
      if (page.incompleteSearch) throw new WharfError('unavailable', 'Drive gave only a part of the folder')
      for (const file of page.files) files.set(file.id, file)
      pageToken = page.nextPageToken
    } while (pageToken)
    return [...files.values()]
  }

  update({ id }: DriveFile, call: Pick<ApiCall, 'resource' | 'query' | 'signal'>): Promise<DriveFile> {
    return this.api.call({
      ...call,
      method: 'PATCH',
      path: `${FILES}/${id}`,
      query: { ...FILE_QUERY, ...call.query },
    })
  }

  remember(key: string, folder: DriveFile): DriveFile {
    this.#known.set(key, { folder, at: Date.now() })
    return folder
  }

  /** Drops what is known of a folder and of all below it. */
  forget(key: string): void {
    for (const known of Array.from(this.#known.keys())) if (known.startsWith(key)) this.#known.delete(known)
  }

  /** Drops what is known of a folder, and gives it as it is now. */
  recheck(key: string, options: Cancellable): Promise<DriveFile | undefined> {
    this.#known.delete(key)
    return this.folder(key, options)
  }

  #trusted(key: string): DriveFile | undefined {
    const known = this.#known.get(key)
    return known && Date.now() - known.at < TRUST_MS ? known.folder : undefined
  }

  async #findFolder(
    key: string,
    options: Cancellable,
    isNeeded: boolean = false,
  ): Promise<DriveFile | undefined> {
    const trusted = this.#trusted(key)
    if (trusted) return trusted
    const [file, ...others] = await this.lookUp(key, options)
    if (others.length > 0) throw new WharfError('conflict', `several items are named "${nameOf(key)}"`)
    if (file && isFolder(file)) return this.remember(key, file)
    if (file && isNeeded) throw fileInTheWay()
    return undefined
  }

  /** A folder in the trash would list as an empty one. */
  async #root({ signal }: Cancellable): Promise<DriveFile> {
    const call = { method: 'GET', path: `${FILES}/${this.#rootId}`, query: FILE_QUERY, signal }
    const root = await this.api.call<DriveFile>(call).catch(ignoreNotFound)
    if (root && isFolder(root) && !root.trashed) return root
    throw new WharfError('not-found', "the connection's folder is gone, or is not shared with this account")
  }
}

function quote(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`
}
