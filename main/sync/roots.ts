import { lstatSync, realpathSync, type Stats } from 'node:fs'
import { basename, sep } from 'node:path'
import { WharfError } from '../../shared/errors'
import { parseLocation } from '../../shared/location'
import { SIDES, type Sides } from '../../shared/sync'
import { openFolder, openLocation } from '../storage/locations'
import type { OpenOptions } from '../storage/open-options'
import type { Storage } from '../storage/storage'

/** A location, or a storage that the caller has opened and will close. */
export type Endpoint = string | Storage

/** One side of a run. */
export interface Root {
  storage: Storage
  /** Set when the side is this one file, and not the whole folder. */
  fileKey?: string
  /** The user named a link, and `fileKey` is where it leads. */
  isLinkToFile?: boolean
}

export function locationOf({ storage, fileKey = '' }: Root): string {
  return storage.locationOf(fileKey)
}

/** A canonical address: equal for two roots that name the same location. */
export function addressOf({ storage, fileKey = '' }: Root): string {
  return storage.address(fileKey)
}

export function areLocal(roots: Sides<Root>): boolean {
  return SIDES.every((side) => roots[side].storage.localPath() !== undefined)
}

/** Opens both sides for the length of `work`. Where `allowsFile`, the left one may be a single file. */
export async function withRoots<Result>(
  endpoints: Sides<Endpoint>,
  { allowsFile, ...options }: OpenOptions & { allowsFile?: boolean },
  work: (roots: Sides<Root>) => Promise<Result>,
): Promise<Result> {
  const opened: Storage[] = []

  async function open(endpoint: Endpoint, nameOfSource?: string): Promise<Root> {
    if (typeof endpoint !== 'string') return { storage: endpoint, fileKey: nameOfSource }
    const { storage, key } = await openLocation(endpoint, options)
    opened.push(storage)
    const found = key === '' ? undefined : await storage.find(key)
    if (found?.kind === 'skipped')
      throw new WharfError('bad-input', `${endpoint}: ${found.reason}, and leads to no file or folder`)
    if (key !== '' && (found ? found.kind !== 'folder' : nameOfSource !== undefined)) {
      const isLinkToFile = lstatIfLocal(endpoint)?.isSymbolicLink()
      return { storage, fileKey: key, isLinkToFile }
    }
    // Opened by itself, a local folder keeps the name that the user gave it, also through a link.
    const isLocal = storage.localPath() !== undefined
    const folder = isLocal ? await openFolder(endpoint, options) : storage.sub(key)
    if (isLocal) opened.push(folder)
    return { storage: folder, fileKey: nameOfSource }
  }

  try {
    const left = await open(endpoints.left)
    const nameOfSource = left.isLinkToFile ? basename(endpoints.left as string) : left.fileKey
    const right = await open(endpoints.right, nameOfSource)
    const file = [left, right].find(({ fileKey }) => fileKey !== undefined)
    if (file && !(allowsFile && left.fileKey)) {
      throw new WharfError('bad-input', `${locationOf(file)}: it is a file, not a folder`)
    }
    refuseOverlap(left, right)
    return await work({ left, right })
  } finally {
    // What a run wrote has been flushed by now, so a failure to close loses nothing.
    await Promise.allSettled(opened.map((storage) => storage.close()))
  }
}

function lstatIfLocal(location: string): Stats | undefined {
  return parseLocation(location).kind === 'local' ? lstatSync(location, { throwIfNoEntry: false }) : undefined
}

/** A connection that writes to several places has an address for each. */
function refuseOverlap(left: Root, right: Root): void {
  for (const [outer, inner] of [
    [left, right],
    [right, left],
  ] as const) {
    const inners = inner.storage.addresses(inner.fileKey ?? '')
    for (const address of outer.storage.addresses(outer.fileKey ?? '')) {
      if (inners.includes(address)) {
        throw new WharfError('bad-input', `${locationOf(left)} and ${locationOf(right)} are the same place.`)
      }
      if (outer.fileKey === undefined && inners.some((each) => each.startsWith(address)))
        throw overlapError(inner, outer)
    }
  }
}

export function overlapError(inner: Root, outer: Root): WharfError {
  const overlap = `${locationOf(inner)} is inside ${locationOf(outer)}`
  return new WharfError('bad-input', `${overlap}. The two sides must not overlap.`)
}

/** The key that a local folder has in `root`, if it is in there. */
export function keyOfLocalFolder({ storage }: Root, folder: string): string | undefined {
  const root = storage.localPath()
  try {
    const path = realpathSync.native(folder) + sep
    const base = root?.endsWith(sep) ? root : `${root}${sep}`
    return root && path.startsWith(base) ? path.slice(base.length).replaceAll(sep, '/') : undefined
  } catch {
    // A folder that does not exist is in no listing.
    return undefined
  }
}
