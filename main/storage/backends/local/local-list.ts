import { readdirSync, statSync } from 'node:fs'
import { sep } from 'node:path'
import { LRUCache } from 'lru-cache'
import type { Entry } from '../../../../shared/storage'
import type { ListOptions } from '../../backend'
import { isTemporaryName, sortKeys } from '../../keys'
import { mayBeMisnamed, NOT_UTF8 } from '../../skipped'
import type { FolderContent } from '../../walk-folders'
import { removeIfAbandoned } from './stale-temp-files'
import { entryAt } from './local-root'
import { readDetails, SIDECAR_FOLDER } from './sidecar'

const LARGE_FOLDER_NAMES = 2000
const LARGE_FOLDERS_KEPT = 4
/** The coarsest clock of any file system. A second change within one tick would go unnoticed. */
const CLOCK_TICK_MS = 2000

interface Names {
  names: string[]
  hasSidecars: boolean
}

/** Calls the file system directly: through the thread pool, a listing takes several times as long. */
export class FolderReader {
  /** So that paging through a large folder does not read and sort it for every page. */
  readonly #large = new LRUCache<string, Names & { stamp: string }>({ max: LARGE_FOLDERS_KEPT })

  read(key: string, path: string, options: ListOptions): FolderContent {
    const { names, hasSidecars } =
      options.limit === undefined ? readNames(path, options) : this.#recall(path, options)
    const base = path.endsWith(sep) ? path : path + sep
    const describe = (name: string): Entry | undefined => {
      const bare = name.endsWith('/') ? name.slice(0, -1) : name
      const entry = entryAt(key + bare, base + bare)
      if (!entry && mayBeMisnamed(name)) {
        return { key: key + name, kind: 'skipped', size: 0, modifiedAt: 0, reason: NOT_UTF8 }
      }
      return entry && options.details && hasSidecars
        ? { ...entry, ...readDetails(base + bare, entry.version) }
        : entry
    }
    return { names, describe }
  }

  #recall(path: string, options: ListOptions): Names {
    const { ino, mtimeMs, ctimeMs } = statSync(path)
    const stamp = `${ino} ${mtimeMs} ${ctimeMs}`
    const known = this.#large.get(path)
    if (known?.stamp === stamp) return known
    this.#large.delete(path)
    const isSettled = Date.now() - ctimeMs > CLOCK_TICK_MS
    const found = readNames(path, options)
    if (isSettled && found.names.length >= LARGE_FOLDER_NAMES) this.#large.set(path, { ...found, stamp })
    return found
  }
}

function readNames(path: string, { tidy }: ListOptions): Names {
  const names: string[] = []
  let hasSidecars = false
  for (const item of readdirSync(path, { withFileTypes: true })) {
    if (item.name === SIDECAR_FOLDER) hasSidecars = true
    else if (!isTemporaryName(item.name)) names.push(item.isDirectory() ? `${item.name}/` : item.name)
    else if (tidy) removeIfAbandoned(path, item.name)
  }
  return { names: sortKeys(names), hasSidecars }
}
