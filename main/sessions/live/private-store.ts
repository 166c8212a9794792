import { randomUUID } from 'node:crypto'
import type { Exchange } from '../../../shared/exchange'
import type { Masker } from '../../../shared/secrets'
import { RECENT_BYTES, RECENT_EXCHANGES } from '../../../shared/traffic-rows'
import { emptyWriteAheadLog, type Database } from '../../base/database'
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
  readonly #masker: Masker
  readonly #summary = createSummary()
  readonly #latest: { exchange: Exchange; size: number }[] = []
  readonly #sightings = new NoveltyFilter()
  #latestBytes = 0
  #count = 0
  #savedCount = 0
  #erasedAt = 0

  constructor(database: Database, sessionId: string, masker: Masker) {
    this.#database = database
    this.#sessionId = sessionId
    this.#masker = masker
    this.#summary.secrets = masker.known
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
    // An earlier version of the summary may have held what is now known for a secret.
    const { revision } = this.#masker
    if (revision > this.#erasedAt && emptyWriteAheadLog(this.#database, 0)) this.#erasedAt = revision
  }

  /** Masking waits until someone looks, since most exchanges of a busy capture are never seen. */
  recent(afterCount: number): Recent {
    const fresh = this.#latest.slice(Math.max(0, this.#latest.length - (this.#count - afterCount)))
    const sightings = this.#sightings.all.filter(({ seq }) => seq > afterCount)
    return {
      exchanges: fresh.map(({ exchange }) => maskSafely(exchange, this.#masker)),
      count: this.#count,
      sightings: this.#masker.mendValue(sightings),
    }
  }
}
