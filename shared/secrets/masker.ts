import type { Exchange } from '../exchange'
import { replaceTokens } from '../json-text'
import { maskExchange, maskProse } from './exchange'
import { SecretFinder } from './finder'
import { createKnownSecrets, TOO_MANY_SECRETS, type KnownSecrets } from './known'
import { learnSecrets } from './learn'
import { addedNameTest } from './names'
import type { PersonalMasker } from './personal/personal-masker'
import {
  Tally,
  type MaskedValues,
  type MaskingReport,
  type PersonalValues,
  type SuspectValues,
} from './report'
import { maskValue, unquote } from './values'
import { Walk, type Replacer, type WalkOptions } from './walk'

export interface MaskerOptions {
  /** More names of fields, headers and parameters that hold secrets. */
  names?: readonly string[]
  /** Replaces personal data in the same walk. Without it, that stays. */
  personal?: PersonalMasker
  /** Whether the report lists random-looking values that were left. Looking for them takes time. */
  findsSuspects?: boolean
  /** For traffic that cannot be read ahead: also masks random values, other than ids, that a write hands out. */
  isLive?: boolean
  /** Starts from these secrets, and adds to them. */
  known?: KnownSecrets
}

/**
 * Masks the exchanges of one recording. A value that is a secret in one place is masked in all others,
 * so give it the whole recording to `learn` first, or else `mend` what it masked before it knew.
 */
export class Masker {
  readonly known: KnownSecrets
  readonly #finder: SecretFinder
  readonly #walking: WalkOptions
  readonly #isLive: boolean
  readonly #personal: PersonalMasker | undefined
  readonly #replaced = new Tally<PersonalValues>()
  readonly #masked = new Tally<MaskedValues>()
  readonly #suspects = new Tally<SuspectValues>()

  constructor({
    names = [],
    personal,
    findsSuspects,
    isLive = false,
    known = createKnownSecrets(),
  }: MaskerOptions = {}) {
    known.names = [...new Set([...known.names, ...names])]
    this.known = known
    this.#finder = new SecretFinder(known)
    this.#walking = {
      known,
      finder: this.#finder,
      isAddedName: addedNameTest(known.names),
      replace: personal && this.#replacerOf(personal),
      findsSuspects,
    }
    this.#personal = personal
    this.#isLive = isLive
  }

  /** Rises whenever there is a new secret, which may stand in what was masked before. */
  get revision(): number {
    return this.#finder.revision
  }

  /** Notes the secrets of an exchange. */
  learn(exchange: Exchange): void {
    learnSecrets(this.known, exchange, true)
    this.#personal?.learn(exchange)
  }

  /** A masked copy. It learns from the exchange too. */
  mask(exchange: Exchange): Exchange {
    const before = this.revision
    let walk = new Walk(this.#walking)
    let masked = maskExchange(walk, exchange, { isLive: this.#isLive })
    // A new secret may also stand earlier in the same exchange.
    if (this.revision > before)
      masked = maskExchange((walk = new Walk(this.#walking)), exchange, { isLive: this.#isLive })
    this.#count(walk, `${masked.request.method} ${masked.request.path}`)
    return masked
  }

  /** A masked copy of a parsed value. `name` is the field or parameter that holds it. */
  maskValue<Value>(value: Value, name: string = ''): Value {
    const walk = new Walk(this.#walking)
    const masked = maskValue(walk, value, name)
    this.#count(walk, '')
    return masked
  }

  /** A masked copy of what an author wrote, such as `ApiMetadata`. */
  maskProse<Value>(value: Value): Value {
    return maskProse(new Walk(this.#walking), value)
  }

  /** Masks only the values that are known to be secrets. Weak ones count with `withWeak`. */
  maskKnown(text: string, withWeak: boolean = false): string {
    return this.#finder.replace(text, withWeak)
  }

  /** Like `mend`, for plain data. */
  mendValue<Value>(value: Value): Value {
    const json = JSON.stringify(value)
    const mended = this.mend(json)
    return mended === json ? value : JSON.parse(mended)
  }

  /** Notes a value that the caller knows for a secret, and gives its mask. */
  hide(value: string): string {
    return new Walk(this.#walking).hide(value, '')
  }

  /** Whether a value was a secret somewhere, or holds one. */
  isKnown(value: string): boolean {
    const { placed, followed, userNames } = this.known
    const wasSecret = (placed.has(value) || followed.has(value)) && !userNames.has(value)
    return wasSecret || this.maskKnown(value, true) !== value
  }

  /** Whether the text may hold a known secret, in any encoding. */
  mayHoldKnown(text: string): boolean {
    return this.#finder.mayBeIn(text)
  }

  /** Masks the known secrets in JSON that was written before they were known. */
  mend(json: string): string {
    if (!this.mayHoldKnown(json)) return json
    return replaceTokens(json, (token) => {
      const value = unquote(token)
      const masked = token[0] === '"' ? this.maskKnown(value) : value
      return masked === value ? undefined : JSON.stringify(masked)
    })
  }

  /** One that masks alike, and adds nothing to this one's report. */
  withoutReport(): Masker {
    return new Masker({ known: this.known, personal: this.#personal, isLive: this.#isLive })
  }

  /** Of all that `mask` and `maskValue` have been given. */
  report(): MaskingReport {
    return {
      masked: this.#masked.rows(),
      suspects: this.#suspects.rows(),
      ...(this.#personal && { personal: this.#replaced.rows() }),
      warnings: [...(this.known.isFull ? [TOO_MANY_SECRETS] : []), ...(this.#personal?.warnings ?? [])],
    }
  }

  #replacerOf(personal: PersonalMasker): Replacer {
    return (value, field) =>
      personal.replace(value, field, (kind) => {
        // The key of a map may be a secret or a person too.
        const name = /^[A-Za-z][A-Za-z_-]{0,40}\d?$/.test(field.name) ? this.maskKnown(field.name) : ''
        this.#replaced.add({ kind, place: field.place, name, count: 1 })
      })
  }

  #count({ masked, suspects }: Walk, request: string): void {
    for (const row of masked) this.#masked.add(row)
    for (const row of suspects) if (row.name) this.#suspects.add({ ...row, request })
  }
}
