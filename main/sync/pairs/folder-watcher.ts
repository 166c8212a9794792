import { statSync } from 'node:fs'
import { join, relative, sep } from 'node:path'
import type { AsyncSubscription, BackendType } from '@parcel/watcher'
import { toWharfError } from '../../../shared/errors'
import { isOwnKey, pathOfKey } from '../paths'
import type { Filter } from '../scan/filter'
import { TRASH_FOLDER } from '../trash/layout'

/** Named, since the library otherwise starts by looking for a Watchman service. */
const BACKENDS: Partial<Record<NodeJS.Platform, BackendType>> = {
  linux: 'inotify',
  darwin: 'fs-events',
  win32: 'windows',
}

interface WatchOptions {
  filter: Filter
  /** Wharf's data folder, which every run writes to. */
  home: string
  onChange(): void
}

/** Tells of changes beneath a local folder that a sync would care about. */
export class FolderWatcher {
  /** Set while the folder is not being watched. */
  problem: string | undefined
  readonly #folder: string
  readonly #options: WatchOptions
  #subscription: AsyncSubscription | undefined
  #identity: string | undefined

  constructor(folder: string, options: WatchOptions) {
    this.#folder = folder
    this.#options = options
  }

  /** Starts watching, or restarts if the folder was replaced or its drive came back. Returns whether it did. */
  async connect(): Promise<boolean> {
    try {
      const { dev, ino, birthtimeMs } = statSync(this.#folder)
      const identity = `${dev}-${ino}-${birthtimeMs}`
      if (identity === this.#identity) return false
      await this.close()
      const { subscribe } = await import('@parcel/watcher')
      const options = {
        backend: BACKENDS[process.platform],
        ignore: [join(this.#folder, TRASH_FOLDER.slice(0, -1))],
      }
      this.#subscription = await subscribe(
        this.#folder,
        (error, events) => {
          // After an error, such as too many events at once, anything may have changed.
          if (error) this.#identity = undefined
          if (error || events.some(({ path }) => this.#matters(path))) this.#options.onChange()
        },
        options,
      )
      this.#identity = identity
      this.problem = undefined
      return true
    } catch (thrown) {
      await this.close()
      this.problem = toWharfError(thrown, this.#folder).message
      return false
    }
  }

  async close(): Promise<void> {
    // A watch on a folder that has gone has ended by itself.
    await this.#subscription?.unsubscribe().catch(() => {})
    this.#subscription = this.#identity = undefined
  }

  #matters(path: string): boolean {
    const { filter, home } = this.#options
    const key = pathOfKey(relative(this.#folder, path).replaceAll(sep, '/'))
    if (isOwnKey(key) || path.startsWith(home + sep)) return false
    return filter.admitsPath(key) || (filter.isSelective && filter.admitsPath(`${key}/`))
  }
}
