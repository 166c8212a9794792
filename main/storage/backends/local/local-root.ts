import { lstatSync, mkdirSync, realpathSync, statSync, type Stats } from 'node:fs'
import { basename, dirname, join, resolve, sep } from 'node:path'
import { WharfError } from '../../../../shared/errors'
import type { Entry } from '../../../../shared/storage'
import { codeOf, fileInTheWay } from '../../errors'
import { asFolderKey, isFolderKey, isIllegalOnWindows, namesInKey } from '../../keys'

/** Turns keys into paths that stay inside one folder: no link below it is ever followed. */
export class LocalRoot {
  /** With links resolved, and a final separator. */
  readonly path: string

  constructor(path: string) {
    const real = resolveLinks(path)
    this.path = real.endsWith(sep) ? real : real + sep
  }

  /** Checks every folder on the way. The last name is left to the caller, unless the key is a folder's. */
  pathOf(key: string): string {
    const names = namesInKey(key)
    const folderCount = isFolderKey(key) ? names.length : names.length - 1
    let path = this.path
    for (const [depth, name] of names.entries()) {
      if (process.platform === 'win32' && isIllegalOnWindows(name)) {
        throw new WharfError('bad-input', `Windows does not allow the name "${name}"`)
      }
      path += depth === 0 ? name : sep + name
      if (depth < folderCount && statIfPresent(path)?.isSymbolicLink()) {
        throw new WharfError('denied', `"${name}" is a link, and links are not followed`)
      }
    }
    return path
  }
}

/** Does not follow a link. */
export function statIfPresent(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false })
  } catch (thrown) {
    if (codeOf(thrown) === 'ENOTDIR') return undefined
    throw thrown
  }
}

export function entryAt(key: string, path: string): Entry | undefined {
  const stats = statIfPresent(path)
  return stats && toEntry(key, stats)
}

export function toEntry(key: string, stats: Stats): Entry {
  const { size, mtimeMs: modifiedAt } = stats
  if (stats.isFile()) {
    const version = `${stats.ino}-${size}-${modifiedAt}`
    return { key, kind: 'file', size, modifiedAt, changedAt: stats.ctimeMs, version }
  }
  if (stats.isDirectory()) return { key: asFolderKey(key), kind: 'folder', size: 0, modifiedAt }
  const reason = stats.isSymbolicLink() ? 'it is a link' : 'it is a pipe, socket or device'
  return { key, kind: 'skipped', size: 0, modifiedAt, reason }
}

/** Makes a folder and its parents. Gives the folders whose content that changed. */
export function makeFolders(path: string): string[] {
  if (statIfPresent(path)?.isDirectory()) return []
  // Not `recursive`, with which Node never returns from a place such as /proc.
  const changed = dirname(path) === path ? [] : makeFolders(dirname(path))
  try {
    mkdirSync(path)
  } catch (thrown) {
    if (codeOf(thrown) !== 'EEXIST') throw thrown
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw fileInTheWay()
  }
  return [...changed, dirname(path)]
}

/** Follows a link before a `..` after it, as the system does. */
function resolveLinks(path: string): string {
  try {
    return realpathSync.native(path || '.')
  } catch {
    // The root need not exist yet.
    return dirname(path) === path ? resolve(path) : join(resolveLinks(dirname(path)), basename(path))
  }
}
