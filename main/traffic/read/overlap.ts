import type { Exchange } from '../../../shared/exchange'
import { fingerprintOf, KnownExchanges } from '../fingerprint'

/** Finds the exchanges that several files of one reading share, by the rule that a session's imports follow. */
export class Overlap {
  readonly #known = new KnownExchanges()
  #fileNumber: number | undefined

  /** A lone file has no `fileNumber`, and costs no hashing. */
  newAmong(exchanges: Exchange[], fileNumber: number | undefined): Exchange[] {
    if (fileNumber === undefined) return exchanges
    return exchanges.filter((exchange) =>
      this.isNew(fingerprintOf(exchange, [JSON.stringify(exchange)]), fileNumber),
    )
  }

  isNew(fingerprint: number, fileNumber: number): boolean {
    if (fileNumber !== this.#fileNumber) this.#known.endFile()
    this.#fileNumber = fileNumber
    return this.#known.add(fingerprint)
  }
}

/** Equal for equal exchanges, seldom for others, and far cheaper than a fingerprint. It can rule overlap out. */
export function roughFingerprintOf({ timestamp, durationMs, request, response }: Exchange): number {
  const text = `${timestamp} ${durationMs} ${request.method} ${request.path} ${request.query} ${response.body?.text?.length}`
  let [low, high] = [0, 0]
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x01000193)
    high = Math.imul(high ^ (low >>> 15), 0x5bd1e995)
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0)
}
