import type { Cancellable } from './backend'
import { foldKey } from './keys'
import type { Storage } from './storage'

/** The keys that one transfer writes, so that `A.txt` and `a.txt` do not become one file unnoticed. */
export class CaseCollisions {
  readonly #storage: Storage
  readonly #byFoldedKey = new Map<string, string[]>()

  constructor(storage: Storage) {
    this.#storage = storage
  }

  /** Records a key, and returns the earlier keys that differ from it at most in case or Unicode form. */
  add(key: string): readonly string[] {
    const twins = this.#byFoldedKey.get(foldKey(key)) ?? []
    this.#byFoldedKey.set(foldKey(key), [...twins, key])
    return twins
  }

  /** The one among `twins`, all of which are at the destination, that a write to `key` would replace. */
  async replacedBy(key: string, twins: readonly string[], options: Cancellable): Promise<string | undefined> {
    if (twins.includes(key)) return key
    if (twins.length === 0 || this.#storage.features.folders !== 'real') return undefined
    const there = await this.#storage.find(key, options)
    for (const twin of there ? twins : []) {
      const other = await this.#storage.find(twin, options)
      if (other && other.version === there?.version && other.modifiedAt === there?.modifiedAt) return twin
    }
    return undefined
  }
}
