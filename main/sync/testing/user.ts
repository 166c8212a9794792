import type { Storage } from '../../storage/storage'
import { filesIn } from './trees'

export interface Edit {
  /** `write`, `delete` or `rename`. */
  kind: string
  side: number
  path: string
  to: string
  time: number
}

/** Writes a content of its own each time, and knows which of them nobody has replaced or deleted. */
export class User {
  readonly wanted = new Set<string>()
  readonly #sides: Storage[]
  #writes = 0

  constructor(sides: Storage[]) {
    this.#sides = sides
  }

  async perform({ kind, side, path, to, time }: Edit) {
    const storage = this.#sides[side]
    if (kind === 'delete') return this.#clear(storage, path)
    if (kind === 'write') {
      await this.#clear(storage, path, true)
      const content = `content ${1000 + this.#writes++}`
      this.wanted.add(content)
      // All of one size, and with times that go back as often as forward.
      await storage.write(path, content, { modifiedAt: 1e12 + time * 1e7 + this.#writes })
    } else if (!path.startsWith(to) && !to.startsWith(path) && (await storage.findFile(path))) {
      await this.#clear(storage, to, true)
      await storage.move(path, to)
    }
  }

  async #clear(storage: Storage, path: string, withFilesAbove = false) {
    for (const [key, content] of Object.entries(await filesIn(storage))) {
      if (!`${key}/`.startsWith(`${path}/`) && !(withFilesAbove && path.startsWith(`${key}/`))) continue
      this.wanted.delete(content)
      await storage.remove(key)
    }
    if (await storage.exists(`${path}/`)) await storage.removeAll(`${path}/`)
  }
}
