import { WharfError } from '../../../../shared/errors'
import type { Entry, Metadata } from '../../../../shared/storage'
import { folderEntry } from '../../keys'

export const FOLDER_TYPE = 'application/vnd.google-apps.folder'
export const GOOGLE_TYPE = /^application\/vnd\.google-apps\./
export const FILE_FIELDS =
  'id,name,mimeType,size,modifiedTime,headRevisionId,md5Checksum,sha1Checksum,sha256Checksum,appProperties,parents,driveId,trashed'

/** Stands in a key for a slash in a name. It is rclone's choice too. */
const WIDE_SLASH = '／'
const MAX_PROPERTIES = 30
const MAX_PROPERTY_BYTES = 124

/** The part of the API's File that `FILE_FIELDS` asks for. */
export interface DriveFile {
  id: string
  name: string
  mimeType: string
  size?: string
  modifiedTime: string
  headRevisionId?: string
  md5Checksum?: string
  sha1Checksum?: string
  sha256Checksum?: string
  appProperties?: Metadata
  parents?: string[]
  /** Present in a shared drive. */
  driveId?: string
  trashed?: boolean
}

export function isFolder(file: DriveFile): boolean {
  return file.mimeType === FOLDER_TYPE
}

/** A file's name as part of a key. */
export function keyName({ name }: DriveFile): string {
  return name.replaceAll('/', WIDE_SLASH)
}

/** The names on Drive that a part of a key may stand for. */
export function driveNames(name: string): string[] {
  return [...new Set([name, name.replaceAll(WIDE_SLASH, '/')])]
}

/** The entry for all files of one name. Drive allows duplicates, which a key cannot tell apart. */
export function toEntry(bareKey: string, namesakes: DriveFile[]): Entry {
  const file = namesakes[0]!
  const modifiedAt = Date.parse(file.modifiedTime)
  const reason = reasonToSkip(namesakes)
  if (reason) return { key: bareKey, kind: 'skipped', size: 0, modifiedAt, reason }
  if (isFolder(file)) return folderEntry(`${bareKey}/`, modifiedAt)
  return {
    key: bareKey,
    kind: 'file',
    size: Number(file.size ?? 0),
    modifiedAt,
    // Not the API's `version`, which also counts changes that nobody can see.
    version: `${file.id}:${file.headRevisionId ?? file.md5Checksum}`,
    hashes: { md5: file.md5Checksum, sha1: file.sha1Checksum, sha256: file.sha256Checksum },
    contentType: file.mimeType,
    metadata: file.appProperties ?? {},
  }
}

export function checkedProperties(metadata: Metadata = {}): Metadata {
  const pairs = Object.entries(metadata)
  const long = pairs.find((pair) => Buffer.byteLength(pair.join('')) > MAX_PROPERTY_BYTES)
  if (long)
    throw new WharfError('limit', `the metadata "${long[0]}" is past Drive's 124 bytes for a name and value`)
  if (pairs.length > MAX_PROPERTIES) throw new WharfError('limit', 'Drive keeps at most 30 items of metadata')
  return metadata
}

function reasonToSkip([file, ...others]: DriveFile[]): string | undefined {
  const { name, mimeType } = file!
  if (others.length > 0) return `${others.length + 1} items here have this name; rename all but one in Drive`
  if (name.includes('/') && name.includes(WIDE_SLASH)) return `its name holds both "/" and "${WIDE_SLASH}"`
  if (mimeType === FOLDER_TYPE || !GOOGLE_TYPE.test(mimeType)) return undefined
  if (mimeType.endsWith('.shortcut')) return 'it is a shortcut'
  return 'it is a Google document; add .export.pdf to its name to read a copy'
}
