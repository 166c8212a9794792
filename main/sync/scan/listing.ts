import type { Entry, Features } from '../../../shared/storage'
import type { Notice } from '../../../shared/sync'
import { parentKey } from '../../storage/keys'
import { pathOfKey } from '../paths'

/** File systems stamp times from a clock that moves in steps of some milliseconds. */
const FINE_CLOCK_MARGIN_MS = 50
/** Whole seconds come from a server or a FAT disk, whose clock may be well off ours. */
const COARSE_CLOCK_MARGIN_MS = 60_000

export interface ListedFile {
  readonly key: string
  readonly size: number
  readonly version?: string
  readonly changedAt?: number
  /** Modified so recently that another edit of the same size might not change its stamp. */
  readonly isUnsettled: boolean
  /** The MD5 according to the listing. It may not be a real MD5, so a match proves equality and a mismatch nothing. */
  readonly listedMd5?: string
  modifiedAt: number
  /** Known once the content has been looked at. */
  md5?: string
}

interface ListedFolder {
  key: string
  /** False for a mere prefix, which goes when its last file does. */
  isExplicit: boolean
}

export interface Skipped extends Notice {
  /** True for a user's file or folder that cannot be synced; false for links, devices and Wharf's own files. */
  holdsContent: boolean
  /** The file, where it is skipped because another has its name in a different Unicode spelling. */
  twin?: ListedFile
}

export function noticeOf({ path, message }: Notice): Notice {
  return { path, message }
}

/** All that is known of one side. Files and folders are held by path. */
export interface Listing {
  readonly location: string
  readonly features: Features
  isMissing: boolean
  readonly files: Map<string, ListedFile>
  readonly folders: Map<string, ListedFolder>
  /** Folders that hold something which takes no part, such as an excluded file or a link. */
  readonly occupied: Set<string>
  /** What is there but cannot be synced. Nothing at or beneath these paths is touched on either side. */
  readonly skipped: Skipped[]
  /** What could not be read. It is left alone in the same way, and fails the run. */
  readonly unreadable: Notice[]
}

export function emptyListing(location: string, features: Features): Listing {
  return {
    location,
    features,
    isMissing: false,
    files: new Map(),
    folders: new Map(),
    occupied: new Set(),
    skipped: [],
    unreadable: [],
  }
}

export function toListedFile(entry: Entry, features: Features, seenAt: number): ListedFile {
  const { key, size, version, changedAt, modifiedAt } = entry
  const margin = modifiedAt % 1000 === 0 ? COARSE_CLOCK_MARGIN_MS : FINE_CLOCK_MARGIN_MS
  // An object store gives each write a version of its own.
  const isUnsettled = features.folders === 'real' && Math.abs(seenAt - modifiedAt) < margin
  return {
    key,
    size,
    version,
    changedAt,
    isUnsettled,
    listedMd5: entry.hashes?.md5,
    modifiedAt,
    md5: undefined,
  }
}

/** A token that changes whenever the file does. It is only compared with earlier stamps of the same file. */
export function stampOf({ version, size, modifiedAt, changedAt }: ListedFile): string {
  const stamp = version ?? `${size}-${modifiedAt}`
  return changedAt === undefined ? stamp : `${stamp}@${changedAt}`
}

/** The key on this side for the other side's `key`: the same file name, inside this side's spelling of the folders. */
export function keyOn(listing: Listing, key: string): string {
  for (let folder = parentKey(key); folder !== ''; folder = parentKey(folder)) {
    const existing = listing.folders.get(pathOfKey(folder))
    if (existing) return existing.key + key.slice(folder.length)
  }
  return key
}
