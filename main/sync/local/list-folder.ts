import { lstatSync, readdirSync } from 'node:fs'
import { sep } from 'node:path'
import type { Entry } from '../../../shared/storage'
import { LocalBackend } from '../../storage/backends/local/local-backend'
import { toEntry } from '../../storage/backends/local/local-root'
import { SIDECAR_FOLDER } from '../../storage/backends/local/sidecar'
import { isTemporaryName } from '../../storage/keys'
import { mayBeMisnamed } from '../../storage/skipped'
import type { Storage } from '../../storage/storage'

/** A larger folder would hold up the thread for too long. */
const MOST_NAMES = 20_000

/**
 * A local folder's entries in no order, and with `namesOnly` without a call for each file's size and time.
 * Gives nothing for a folder with anything unusual about it: the storage's own listing then deals with that.
 */
export function listPlainFolder(storage: Storage, prefix: string, namesOnly: boolean): Entry[] | undefined {
  // Another backend may have local paths and yet list them in a way of its own.
  if (!(storage.backend instanceof LocalBackend)) return undefined
  try {
    const folder = storage.localPath(prefix)!
    const entries = namesOnly ? listNames(folder, prefix) : listWithStats(folder + sep, prefix)
    return entries?.every(({ kind }) => kind !== 'skipped') ? entries : undefined
  } catch {
    return undefined
  }
}

function isUnusual(name: string): boolean {
  return name === SIDECAR_FOLDER || isTemporaryName(name) || mayBeMisnamed(name)
}

function listNames(folder: string, prefix: string): Entry[] {
  return readdirSync(folder, { withFileTypes: true }).map((item) => {
    const kind = isUnusual(item.name)
      ? 'skipped'
      : item.isFile()
        ? 'file'
        : item.isDirectory()
          ? 'folder'
          : 'skipped'
    return {
      key: kind === 'folder' ? `${prefix}${item.name}/` : prefix + item.name,
      kind,
      size: 0,
      modifiedAt: 0,
    }
  })
}

function listWithStats(folder: string, prefix: string): Entry[] | undefined {
  const names = readdirSync(folder)
  if (names.length > MOST_NAMES || names.some(isUnusual)) return undefined
  return names.map((name) => toEntry(prefix + name, lstatSync(folder + name)))
}
