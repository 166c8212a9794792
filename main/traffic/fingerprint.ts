import { createHash } from 'node:crypto'
import type { Exchange, Pair } from '../../shared/exchange'
import { compareKeys } from '../storage/keys'
import { irRecordJson } from './ir/write-record'
import { withoutUndefined } from './lenient-fields'

/** Equal for records that IR would write alike, so that a HAR file and its conversion have the same ones. */
export function identityOf(exchange: Exchange): string {
  const { request, response } = exchange
  const byName = (pairs: Pair[]): Pair[] =>
    [...pairs].sort(([a], [b]) => compareKeys(a.toLowerCase(), b.toLowerCase()))
  const ordered = {
    ...exchange,
    request: { ...request, query: byName(request.query), headers: byName(request.headers) },
    response: { ...response, headers: byName(response.headers) },
  }
  return createHash('sha256').update(irRecordJson(ordered, 'none')).digest('base64url').slice(0, 22)
}

/**
 * 52 bits of a hash, which is a safe integer. `json` is the exchange's own text, in pieces. Fingerprints are
 * stored, so a file must give the same ones in every version.
 */
export function fingerprintOf(exchange: Exchange, json: Iterable<string>): number {
  const hash = createHash('sha1')
  const unnoted = withoutLaterNotes(exchange)
  for (const piece of unnoted ? [JSON.stringify(unnoted)] : json) hash.update(piece)
  return Number.parseInt(hash.digest('hex').slice(0, 13), 16)
}

/** Sessions hold collections that were read without notes on keys and forms. Gives nothing if there is none to take out. */
function withoutLaterNotes(exchange: Exchange): Exchange | undefined {
  const { docs } = exchange
  if (!docs?.form && !docs?.parameters?.some(({ apiKey }) => apiKey)) return undefined
  const others = docs.parameters?.filter(({ apiKey }) => !apiKey)
  return {
    ...exchange,
    docs: withoutUndefined({ ...docs, parameters: others?.length ? others : undefined, form: undefined }),
  }
}

/**
 * Tells new exchanges from those that an earlier file brought. Equal exchanges within one file are all
 * new, because a client may well send the same request twice in a millisecond.
 */
export class KnownExchanges {
  /** How many exchanges of each fingerprint the earlier files brought. */
  readonly #known = new Map<number, number>()
  /** How many of those the present file has matched. */
  readonly #matched = new Map<number, number>()
  /** A list uses far less memory than a map, and is converted to one only if another file follows. */
  #added: number[] = []
  #isBetweenFiles = false

  /** Counts an exchange of the present file, and says whether it is new. */
  add(fingerprint: number): boolean {
    if (this.#isBetweenFiles) this.#startFile()
    const matched = this.#matched.get(fingerprint) ?? 0
    const isNew = matched === (this.#known.get(fingerprint) ?? 0)
    if (isNew) this.#added.push(fingerprint)
    else this.#matched.set(fingerprint, matched + 1)
    return isNew
  }

  endFile(): void {
    this.#isBetweenFiles = true
  }

  #startFile(): void {
    for (const fingerprint of this.#added)
      this.#known.set(fingerprint, (this.#known.get(fingerprint) ?? 0) + 1)
    this.#added = []
    this.#matched.clear()
    this.#isBetweenFiles = false
  }
}
