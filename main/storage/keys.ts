import { randomUUID } from 'node:crypto'
import { WharfError } from '../../shared/errors'
import type { Entry } from '../../shared/storage'

const TEMPORARY_PREFIX = '.wharf-tmp-'
const UNSAFE_KEY = /(?:^|\/)\.\.?(?:\/|$)|\0/
/** Separators, drive letters and streams, endings that Windows drops, and device names. */
const ILLEGAL_ON_WINDOWS = /[\\:*?"<>|\p{Cc}]|[. ]$|^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/iu
const SURROGATE = /[\ud800-\udfff]/

/** A temporary file that nothing has touched for this long was left by a write that was killed. */
export const ABANDONED_AFTER_MS = 24 * 3600_000

export function isFolderKey(key: string): boolean {
  return key === '' || key.endsWith('/')
}

export function asFolderKey(key: string): string {
  return isFolderKey(key) ? key : `${key}/`
}

/** `a/b/c` and `a/b/c/` both give `a/b/`. */
export function parentKey(key: string): string {
  return key.length < 2 ? '' : key.slice(0, key.lastIndexOf('/', key.length - 2) + 1)
}

/** `a/b/c` and `a/b/c/` both give `c`. */
export function nameOf(key: string): string {
  return key.slice(parentKey(key).length).replace(/\/$/, '')
}

/** The folder in which a listing of `prefix` starts. */
export function folderOfPrefix(prefix: string): string {
  return prefix.slice(0, prefix.lastIndexOf('/') + 1)
}

/** Whether a file system or a proxy could take the key to mean another place. */
export function isUnsafeKey(key: string): boolean {
  return UNSAFE_KEY.test(key)
}

export function isIllegalOnWindows(name: string): boolean {
  return ILLEGAL_ON_WINDOWS.test(name)
}

/** Equal for two keys that a disk of macOS or Windows may take for one. */
export function foldKey(key: string): string {
  return key.normalize('NFC').toLowerCase()
}

export function checkKey(key: string): void {
  if (isUnsafeKey(key)) throw new WharfError('bad-input', 'a name cannot be "." or "..", or hold a NUL')
}

/** The names in a key, for backends with real folders, where none may be empty. */
export function namesInKey(key: string): string[] {
  checkKey(key)
  const names = key === '' ? [] : key.replace(/\/$/, '').split('/')
  if (names.includes('')) throw new WharfError('bad-input', 'a folder here cannot have an empty name')
  return names
}

/** The order of listings: by UTF-8 bytes, as in S3. JavaScript's own differs beyond U+FFFF. */
export function compareKeys(a: string, b: string): number {
  if (SURROGATE.test(a) || SURROGATE.test(b)) return Buffer.compare(Buffer.from(a), Buffer.from(b))
  return a < b ? -1 : a > b ? 1 : 0
}

/** Sorts in place, in the order of `compareKeys`. */
export function sortKeys(keys: string[]): string[] {
  return keys.some((key) => SURROGATE.test(key)) ? keys.sort(compareKeys) : keys.sort()
}

/** The first place in `sorted` whose key does not come before `key`. */
export function placeOfKey(sorted: readonly string[], key: string): number {
  let low = 0
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1
    if (compareKeys(sorted[middle]!, key) < 0) low = middle + 1
    else high = middle
  }
  return low
}

/** A short name for content that is still being written. */
export function temporaryName(): string {
  return `${TEMPORARY_PREFIX}${process.pid}-${randomUUID().slice(-12)}`
}

export function isTemporaryName(name: string): boolean {
  return name.startsWith(TEMPORARY_PREFIX)
}

/** The process that made a temporary name. */
export function writerOf(name: string): number | undefined {
  return (isTemporaryName(name) && Number(/^\d+(?=-)/.exec(name.slice(TEMPORARY_PREFIX.length)))) || undefined
}

export function folderEntry(key: string, modifiedAt: number = 0): Entry {
  return { key, kind: 'folder', size: 0, modifiedAt }
}
