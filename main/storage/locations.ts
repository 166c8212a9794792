import { createReadStream, createWriteStream, existsSync, lstatSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, resolve, sep } from 'node:path'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { fileURLToPath } from 'node:url'
import { WharfError } from '../../shared/errors'
import { parseLocation, splitLocation, type ParsedLocation } from '../../shared/location'
import type { Entry, Settings } from '../../shared/storage'
import type { Cancellable, ReadOptions, WriteOptions } from './backend'
import { LocalBackend } from './backends/local/local-backend'
import { holdContent, type Content } from './content'
import { errorAt, reasonOf } from './errors'
import { folderOfPrefix, isTemporaryName } from './keys'
import type { OpenOptions } from './open-options'
import { mayBeMisnamed, misnamedError } from './skipped'
import { Storage } from './storage'

/** As scp and rsync write it: `user@host:path`. */
const SSH_ADDRESS = /^[^\s/\\@:]+@(?:[\w.-]+|\[[\da-f:]+\]):/i

/** A file or folder, as a key in the storage of the folder above it. Close the storage when done. */
export interface Place {
  storage: Storage
  /** Empty when the location is a root or ends in `/`: the storage is then that folder itself. */
  key: string
}

export async function openLocation(location: string, options: OpenOptions = {}): Promise<Place> {
  const parsed = parse(location)
  if (parsed.kind === 'local') return openLocalPlace(parsed.path)
  // Loaded only now, so that plain paths need neither the database nor the registry.
  const { openRemote } = await import('./open-remote')
  const remote = await openRemote(parsed, { ...options, openFolder })
  if (!remote) return openLocalPlace(location)
  const folder = folderOfPrefix(remote.key)
  try {
    return { storage: remote.storage.sub(folder), key: remote.key.slice(folder.length) }
  } catch (thrown) {
    await remote.storage.close()
    throw thrown
  }
}

/** The storage whose root is the folder at `location`, which need not exist yet. Close it when done. */
export async function openFolder(location: string, options: OpenOptions = {}): Promise<Storage> {
  const parsed = parse(location)
  if (parsed.kind === 'local') return openLocalFolder(parsed.path)
  const { storage, key } = await openLocation(location, options)
  return storage.sub(key)
}

/**
 * For moving or removing the very thing that is named: a link stays a link, and a folder with a final
 * `/` is still a key in the folder above it. Only a root has an empty key.
 */
export async function openItem(location: string, options: OpenOptions = {}): Promise<Place> {
  const parsed = parse(location)
  const text = parsed.kind === 'local' ? parsed.path.replace(/\/+$/, '/') : location
  const { parent, name } = splitLocation(text)
  const storage = parent === '' ? openLocalFolder('') : await openFolder(parent, options)
  // In a bucket, `a//` is a folder with an empty name inside `a/`.
  const isRoot = parent === text || /^\/*$/.test(parsed.path)
  return { storage, key: !isRoot && text.endsWith('/') ? `${name}/` : name }
}

/** What `openItem` has opened, if it exists. A final `/` never makes a link stand for what it leads to. */
export async function findItem({ storage, key }: Place, options: Cancellable): Promise<Entry | undefined> {
  const mayBeLink = key.length > 1 && key.endsWith('/') && storage.features.folders === 'real'
  const bare = mayBeLink ? await storage.find(key.slice(0, -1), options) : undefined
  if (bare?.kind === 'skipped') {
    const cause = new WharfError('bad-input', `${bare.reason}; name it without the final "/"`)
    throw errorAt(storage.locationOf(key), cause)
  }
  const entry = await storage.find(key, options)
  if (!entry && mayBeMisnamed(key)) throw misnamedError(storage.locationOf(key))
  return entry
}

/** Opens a registered backend by its name, without a saved connection. Close it when done. */
export async function openStorage(
  type: string,
  settings: Settings = {},
  options: OpenOptions = {},
): Promise<Storage> {
  const { openBackend } = await import('./open-remote')
  return openBackend({ type, settings }, { ...options, openFolder })
}

/** Opens a location for the length of `work`. */
export function withLocation<Result>(
  location: string,
  options: OpenOptions,
  work: (place: Place) => Promise<Result>,
): Promise<Result> {
  return withPlace(openLocation(location, options), work)
}

/** Closes a place once `work` is done with it. */
export async function withPlace<Result>(
  opening: Promise<Place>,
  work: (place: Place) => Promise<Result>,
): Promise<Result> {
  const place = await opening
  try {
    return await work(place)
  } finally {
    await place.storage.close()
  }
}

/** Streams a file, or a local pipe, whose size is unknown. Ending or destroying the stream closes all. */
export async function readLocation(
  location: string,
  options: OpenOptions & ReadOptions = {},
): Promise<{ stream: Readable; size?: number }> {
  if (isPipeOrDevice(location)) {
    if (options.start || options.end !== undefined) {
      throw errorAt(location, new WharfError('unsupported', 'a pipe or device can only be read whole'))
    }
    return { stream: createReadStream(location, { signal: options.signal }) }
  }
  const { storage, key } = await openLocation(location, options)
  try {
    const { entry, stream } = await storage.open(key, options)
    stream.once('close', () => void storage.close().catch(() => {}))
    return { stream, size: entry.size }
  } catch (thrown) {
    await storage.close()
    throw thrown
  }
}

/** Writes a file atomically, making its folders. A local pipe or device is simply written to. */
export async function writeLocation(
  location: string,
  content: Content,
  options: OpenOptions & WriteOptions = {},
): Promise<void> {
  if (isPipeOrDevice(location)) return writeToDevice(location, content, options)
  const release = holdContent(content)
  await withLocation(location, options, ({ storage, key }) => {
    checkIsNotTemporary(storage, key)
    // A content type alone is not worth a hidden file in the user's folder.
    const contentType = storage.features.metadata === 'native' ? options.contentType : undefined
    return storage.write(key, content, { ...options, contentType })
  }).finally(release)
}

/** On a disk, such a file would be hidden, and later cleared away as a leftover. */
export function checkIsNotTemporary(storage: Storage, key: string): void {
  if (storage.features.folders === 'real' && key.split('/').some(isTemporaryName)) {
    throw errorAt(
      storage.locationOf(key),
      new WharfError('bad-input', "such a name is kept for Wharf's temporary files"),
    )
  }
}

function parse(location: string): ParsedLocation {
  if (location === '') throw new WharfError('usage', 'A location cannot be empty.')
  if (process.platform === 'win32' && /^[a-z]:/i.test(location)) return { kind: 'local', path: location }
  if (location.startsWith('file:///')) return { kind: 'local', path: pathOfUrl(location) }
  // Only the part up to the first slash counts, so that a new file in an existing `a@b:` folder is fine.
  if (SSH_ADDRESS.test(location) && !existsSync(location.split('/')[0]!))
    throw new WharfError(
      'usage',
      `${location} looks like an address on an SSH server. Save it with "wharf connections add NAME sftp", and write NAME:path. If it is a local path, write it as ./${location}`,
    )
  return parseLocation(location)
}

function pathOfUrl(url: string): string {
  try {
    return fileURLToPath(url)
  } catch (thrown) {
    throw errorAt(url, new WharfError('bad-input', `it is no valid file URL (${reasonOf(thrown).message})`))
  }
}

function openLocalFolder(path: string): Storage {
  return new Storage(new LocalBackend(path), { location: path })
}

function openLocalPlace(path: string): Place {
  const name = basename(path)
  const isFolder = path.endsWith('/') || path.endsWith(sep) || ['', '.', '..'].includes(name)
  if (isFolder) return { storage: openLocalFolder(path), key: '' }
  // Symbolic links below a root are never followed, but one that the user names directly is.
  const target = linkTarget(path)
  if (target === undefined) {
    return {
      storage: new Storage(new LocalBackend(dirname(path)), { location: path.slice(0, -name.length) }),
      key: name,
    }
  }
  return { storage: openLocalFolder(dirname(target)), key: basename(target) }
}

function linkTarget(path: string): string | undefined {
  try {
    return lstatSync(path).isSymbolicLink() ? realpathSync(path) : undefined
  } catch {
    // Whatever is wrong with the path is reported when it is used.
    return undefined
  }
}

export function isPipeOrDevice(location: string): boolean {
  if (parse(location).kind !== 'local') return false
  if (/^\/dev\/(?:std(?:in|out|err)|fd\/\d+)$/.test(resolve(location))) return true
  try {
    const stats = statSync(location)
    return stats.isFIFO() || stats.isCharacterDevice()
  } catch {
    return false
  }
}

async function writeToDevice(path: string, content: Content, { signal }: Cancellable): Promise<void> {
  const source = Readable.from(content instanceof Uint8Array ? [content] : content)
  try {
    await pipeline(source, createWriteStream(path, { flags: 'a' }), { signal })
  } catch (thrown) {
    throw thrown instanceof WharfError ? thrown : errorAt(path, thrown, signal)
  }
}
