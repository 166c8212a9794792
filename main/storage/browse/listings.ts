import type { View } from '../../../shared/calls/storage'
import { perEngine, type EngineContext } from '../../base/context'
import { Listing, sourceOf } from './listing'
import { openFolders } from './open-folders'
import { throttle } from '../../base/throttle'

const ANNOUNCE_INTERVAL_MS = 120
/** A closed browser tab does not close its listings, so their number is limited. */
const MAX_LISTINGS = 16

/** The listings that the interface is showing, by the ids it gave them. */
export class Listings {
  readonly #engine: EngineContext
  readonly #open = new Map<string, Listing>()
  readonly #announce: () => void

  constructor(engine: EngineContext) {
    this.#engine = engine
    this.#announce = throttle(ANNOUNCE_INTERVAL_MS, () => engine.emit('storage:listed', undefined))
    engine.on('connections:changed', () => this.#open.forEach((listing) => listing.refresh(0)))
    engine.onClose(() => this.#open.forEach((listing) => listing.close()))
  }

  of(view: View): Listing {
    const known = this.#open.get(view.id)
    if (known?.source === sourceOf(view)) return known
    this.close(view.id)
    const [oldest] = this.#open.keys()
    if (this.#open.size >= MAX_LISTINGS) this.close(oldest!)
    const listing = new Listing(view, openFolders(this.#engine), this.#announce)
    this.#open.set(view.id, listing)
    return listing
  }

  refresh(id: string): void {
    this.#open.get(id)?.refresh(0)
  }

  /** Refreshes what may show a change made in the folder at `address`. */
  noteChange(address: string): void {
    for (const listing of this.#open.values()) {
      const shown = listing.address
      if (shown !== undefined && (shown.startsWith(address) || address.startsWith(shown))) listing.refresh(0)
    }
  }

  close(id: string): void {
    this.#open.get(id)?.close()
    this.#open.delete(id)
  }
}

export const listings = perEngine((engine) => new Listings(engine))
