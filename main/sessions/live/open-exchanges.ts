import { ageOf, emptyBody, mapBodies, type RawExchange } from '../../capture/raw-exchange'

/** A quicker exchange is shown only when it has ended. */
const LINGERING_MS = 500
const MAX_LISTED = 200

/** The exchanges under way, so that slow ones and streams can be shown before they end. */
export class OpenExchanges {
  readonly #ids = new Map<RawExchange, number>()
  #lastId = 0

  add(exchange: RawExchange): void {
    this.#ids.set(exchange, ++this.#lastId)
  }

  /** Gives false for one that was never added. */
  remove(exchange: RawExchange): boolean {
    return this.#ids.delete(exchange)
  }

  lingering(): [exchange: RawExchange, id: number][] {
    return [...this.#ids].filter(([exchange]) => ageOf(exchange) >= LINGERING_MS).slice(0, MAX_LISTED)
  }

  /** A number that changes when any of the lingering exchanges does. */
  activity(): number {
    return this.lingering().reduce(
      (sum, [{ status, requestBody, responseBody, frames }, id]) =>
        sum + id + status + requestBody.size + responseBody.size + (frames?.length ?? 0),
      0,
    )
  }
}

export function withoutBodies(exchange: RawExchange): RawExchange {
  return { ...mapBodies(exchange, emptyBody), frames: undefined }
}
