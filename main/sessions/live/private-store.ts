import { randomUUID } from 'node:crypto'
import type { Exchange } from '../../../shared/exchange'
import { RECENT_BYTES, RECENT_EXCHANGES } from '../../../shared/traffic-rows'
import type { Database } from '../../base/database'
import { createSummary, fold } from '../../inference'
import { bodyCharacters } from '../../traffic/bodies'
import { savePrivateSummary } from '../store/summaries'
import { NoveltyFilter } from '../inspector/novelty-filter'
import type { Recent } from './control'
import { maskSafely } from './mask-safely'

/** Schema-only recording: a redacted summary goes to the disk, and the latest exchanges stay in memory. */
export class PrivateStore {
  readonly #database: Database
  readonly #sessionId: string
  readonly #part = randomUUID()
  readonly #summary = createSummary()
  readonly #latest: { exchange: Exchange; size: number }[] = []
  readonly #sightings = new NoveltyFilter()
  #latestBytes = 0
  #count = 0
  #savedCount = 0

  constructor(database: Database, sessionId: string) {
    this.#database = database
    this.#sessionId = sessionId
  }

  get unsaved(): number {
    return this.#count - this.#savedCount
  }

  add(exchange: Exchange): void {
    fold(this.#summary, exchange)
    const size = bodyCharacters(exchange)
    this.#sightings.add(++this.#count, exchange)
    this.#latest.push({ exchange, size })
    this.#latestBytes += size
    while (
      this.#latest.length > RECENT_EXCHANGES ||
      (this.#latestBytes > RECENT_BYTES && this.#latest.length > 1)
    )
      this.#latestBytes -= this.#latest.shift()!.size
  }

  save(): void {
    if (this.unsaved === 0) return
    savePrivateSummary(this.#database, this.#sessionId, this.#part, this.#summary)
    this.#savedCount = this.#count
  }

  /** Masking waits until someone looks, since most exchanges of a busy capture are never seen. */
  recent(afterCount: number): Recent {
    const fresh = this.#latest.slice(Math.max(0, this.#latest.length - (this.#count - afterCount)))
    return {
      exchanges: fresh.map(({ exchange }) => maskSafely(exchange)),
      count: this.#count,
      sightings: this.#sightings.all.filter(({ seq }) => seq > afterCount),
    }
  }
}
