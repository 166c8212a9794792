import { statSync } from 'node:fs'
import { SIDES, type Side, type Sides } from '../../../shared/sync'
import type { Root } from '../roots'

/**
 * Notices a local side that is unmounted or moved in mid-run. Files would go on arriving at its path, be
 * recorded as synced, and count as deleted once the real folder is back.
 */
export class RootWatch {
  readonly #paths: Partial<Sides<string>> = {}
  readonly #identities: Partial<Sides<string>> = {}
  #lost: Side | undefined

  constructor(roots: Sides<Root>) {
    for (const side of SIDES) this.#paths[side] = roots[side].storage.localPath()
    this.lostSide()
  }

  /**
   * The side whose root folder has vanished, if any. It stays lost. A root that does not exist yet is watched
   * once it does.
   */
  lostSide(): Side | undefined {
    this.#lost ??= SIDES.find((side) => {
      const identity = identityOf(this.#paths[side])
      return (this.#identities[side] ??= identity) !== identity
    })
    return this.#lost
  }
}

function identityOf(path: string | undefined): string | undefined {
  try {
    const stats = path === undefined ? undefined : statSync(path)
    return stats && `${stats.dev}-${stats.ino}`
  } catch {
    return undefined
  }
}
