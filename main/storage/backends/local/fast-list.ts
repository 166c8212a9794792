import { lstatSync, readdirSync } from 'node:fs'
import { sep } from 'node:path'
import type { Entry } from '../../../../shared/storage'
import { toEntry } from './local-root'
import { SIDECAR_FOLDER } from './sidecar'
import { isTemporaryName } from '../../keys'
import { mayBeMisnamed } from '../../skipped'

/** A larger folder would hold up the thread for too long. */
const MAX_NAMES = 20_000

/**
 * A local folder's entries in no order, and with `namesOnly` without a call for each file's size and time.
 * Gives nothing for a folder with anything unusual about it: the storage's own listing then deals with that.
 */
export function listPlainFolder(folder: string, prefix: string, namesOnly: boolean): Entry[] | undefined {
  const entries = namesOnly ? listNames(folder, prefix) : listWithStats(folder + sep, prefix)
  return entries?.every(({ kind }) => kind !== 'skipped') ? entries : undefined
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
  if (names.length > MAX_NAMES || names.some(isUnusual)) return undefined
  return names.map((name) => toEntry(prefix + name, lstatSync(folder + name)))
}
