// Reading and replacing one file of a description, in any storage.
import pLimit from 'p-limit'
import { LONGEST_SPEC } from '../../../shared/calls/spec'
import { WharfError } from '../../../shared/errors'
import { formatBytes } from '../../../shared/format'
import { withLocation } from '../../storage/locations'
import { readSpecPart } from '../../workflows/open-spec'
import type { StoredFile } from './stored-files'

/** Saving plain text under such a name would spoil the file. */
export const COMPRESSED = /\.(?:gz|zst|sz)$/i
const FILES_AT_A_TIME = 8

/** A file as it is now. The version is null where the storage has none. */
export interface FileNow {
  fileText: string
  fileVersion: string | null
}

interface ReadOptions {
  /** Spares reading a file that still has this version. */
  known?: StoredFile
  /** For a part: the main file, which decides where a symbolic link may lead. */
  root?: string
}

export function forEachFile<File, Result>(
  files: Iterable<File>,
  work: (file: File) => Promise<Result>,
): Promise<Result[]> {
  const limit = pLimit(FILES_AT_A_TIME)
  return Promise.all(Array.from(files, (file) => limit(work, file)))
}

/** The version is asked for first, so that a change in between makes it stale, and never the text. */
export async function readFile(
  home: string,
  location: string,
  { known, root }: ReadOptions = {},
): Promise<FileNow | undefined> {
  const entry = await withLocation(location, { home }, ({ storage, key }) => storage.findFile(key))
  if (!entry) return undefined
  const fileVersion = entry.version ?? null
  if (fileVersion !== null && known?.fileVersion === fileVersion)
    return { fileText: known.fileText!, fileVersion }
  const fileText = entry.size > LONGEST_SPEC ? undefined : await readSpecPart(location, { home }, root)
  if (fileText === undefined || fileText.length > LONGEST_SPEC)
    throw new WharfError(
      'limit',
      `${location} is larger than ${formatBytes(LONGEST_SPEC)}, the limit of the editor.`,
    )
  return { fileText, fileVersion }
}

/** Keeps the file's line breaks, and fails if it is no longer `before`. */
export async function replaceFile(
  home: string,
  location: string,
  text: string,
  before?: FileNow,
): Promise<FileNow> {
  refuseCompressedName(location)
  const fileText = before?.fileText.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text
  const condition = before ? { ifVersion: before.fileVersion ?? undefined } : { ifAbsent: true }
  const { version = null } = await withLocation(location, { home }, ({ storage, key }) =>
    storage.write(key, fileText, condition),
  )
  return { fileText, fileVersion: version }
}

export function refuseCompressedName(location: string): void {
  if (COMPRESSED.test(location))
    throw new WharfError('unsupported', `${location}: the editor does not write compressed files.`)
}

export function changedOutside(location: string): WharfError {
  return new WharfError('conflict', `${location} was changed outside Wharf, so it has not been overwritten.`)
}
