import { existsSync, mkdirSync, readFileSync, renameSync, rmdirSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { WharfError } from '../../../../shared/errors'
import type { Entry } from '../../../../shared/storage'
import { temporaryName } from '../../keys'
import { statIfPresent } from './local-root'

/** A hidden folder that holds each file's content type and metadata, under the file's own name. */
export const SIDECAR_FOLDER = '.wharf-meta'

const FORMAT = 1

export type Details = Pick<Entry, 'contentType' | 'metadata' | 'headers' | 'hashes'>

interface Sidecar {
  format: number
  /** Keyed by file version, so that metadata is never applied to content written by another program. */
  versions: Record<string, Details>
}

export function hasDetails({ contentType, metadata = {}, headers, hashes }: Details): boolean {
  return (contentType ?? headers ?? hashes) !== undefined || Object.keys(metadata).length > 0
}

export function readDetails(path: string, version: string | undefined): Details {
  const file = sidecarOf(path)
  if (version === undefined || !isRealFolder(dirname(file)) || !statIfPresent(file)?.isFile()) return {}
  try {
    const { format, versions } = JSON.parse(readFileSync(file, 'utf8')) as Sidecar
    const { contentType, metadata, headers, hashes } = (format === FORMAT && versions[version]) || {}
    return { contentType, metadata, headers, hashes }
  } catch {
    // Cut short by a power failure. The file itself is whole, and must stay readable.
    return {}
  }
}

/** Called before the file is replaced, and so keeps the details of the `current` version too. */
export function writeDetails(path: string, version: string, details: Details, current?: string): void {
  const file = sidecarOf(path)
  const folder = dirname(file)
  const kept = current === undefined ? {} : { [current]: readDetails(path, current) }
  const sidecar: Sidecar = { format: FORMAT, versions: { ...kept, [version]: details } }
  if (!existsSync(folder)) mkdirSync(folder, { recursive: true })
  if (!isRealFolder(folder)) throw new WharfError('denied', `${SIDECAR_FOLDER} beside it is not a folder`)
  const temporary = join(folder, temporaryName())
  try {
    writeFileSync(temporary, JSON.stringify(sidecar), { flag: 'wx' })
    renameSync(temporary, file)
  } catch (thrown) {
    rmSync(temporary, { force: true })
    throw thrown
  }
}

export function removeDetails(path: string): void {
  const file = sidecarOf(path)
  if (!isRealFolder(dirname(file))) return
  rmSync(file, { force: true })
  try {
    rmdirSync(dirname(file))
  } catch {
    // Other files still have details there.
  }
}

function sidecarOf(path: string): string {
  return join(dirname(path), SIDECAR_FOLDER, basename(path))
}

function isRealFolder(path: string): boolean {
  return statIfPresent(path)?.isDirectory() ?? false
}
