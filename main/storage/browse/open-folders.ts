import { parseLocation } from '../../../shared/location'
import { openFolder } from '../locations'
import type { OpenOptions } from '../open-options'
import type { Storage } from '../storage'
import { perEngine, type EngineContext } from '../../base/context'

const KEEP_OPEN_MS = 30_000

interface OpenRoot {
  storage: Promise<Storage>
  users: number
  timer?: NodeJS.Timeout
}

/** Keeps connections open between the small requests of browsing, so that each costs no sign-in. */
export class OpenFolders {
  readonly options: OpenOptions
  readonly #roots = new Map<string, OpenRoot>()

  constructor(engine: EngineContext) {
    this.options = { home: engine.home, onWarning: (message) => engine.emit('storage:warning', { message }) }
    engine.on('connections:changed', () => this.#forgetAll())
    engine.onClose(() => this.#forgetAll())
  }

  async use<Result>(folder: string, work: (storage: Storage) => Promise<Result>): Promise<Result> {
    const { kind, path } = parseLocation(folder)
    const key = kind === 'local' ? '' : path.replace(/^\/+/, '')
    const location = folder.slice(0, folder.length - key.length)
    const root = this.#roots.get(location) ?? { storage: openFolder(location, this.options), users: 0 }
    if (kind !== 'local') this.#roots.set(location, root)
    clearTimeout(root.timer)
    root.users++
    try {
      const storage = await root.storage.catch((thrown) => {
        this.#roots.delete(location)
        throw thrown
      })
      const result = await work(storage.sub(key))
      await storage.flush()
      return result
    } finally {
      if (--root.users === 0) this.#release(location, root)
    }
  }

  #release(location: string, root: OpenRoot): void {
    if (this.#roots.get(location) !== root) return close(root)
    root.timer = setTimeout(() => this.#forget(location, root), KEEP_OPEN_MS).unref()
  }

  #forgetAll(): void {
    for (const [location, root] of this.#roots) this.#forget(location, root)
  }

  /** One that is in use is closed by its last user. */
  #forget(location: string, root: OpenRoot): void {
    clearTimeout(root.timer)
    this.#roots.delete(location)
    if (root.users === 0) close(root)
  }
}

function close({ storage }: OpenRoot): void {
  // Its changes have been flushed, and its failures reported.
  storage.then((opened) => opened.close()).catch(() => {})
}

export const openFolders = perEngine((engine) => new OpenFolders(engine))
