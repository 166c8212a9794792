import type { SecretFinder } from './finder'
import { isRandomValue, isUuid, MASK, maskWhole } from './formats'
import { addSecret, addUserName, type Certainty, type KnownSecrets } from './known'
import { isIdName, isLabelName, isSecretName, isUserName } from './names'
import {
  kindOfName,
  type MaskedValues,
  type SecretKind,
  type SecretPlace,
  type SuspectValues,
} from './report'

/** Where a value stands. */
export interface Field {
  place: SecretPlace
  /** Of the field, header, parameter or XML element. Empty for a whole text, and for a path segment. */
  name: string
  /** The name of the object that holds the field, if it has one. */
  holder: string
  /** A JSON number, which must be replaced by one. */
  isNumber: boolean
}

/** Gives what is to stand in place of a value that is no secret, or nothing to leave it. */
export type Replacer = (value: string, field: Field) => string | undefined

export interface WalkOptions {
  /** Takes the secrets that are met. */
  known?: KnownSecrets
  /** Finds them again. */
  finder?: SecretFinder
  isAddedName?(name: string): boolean
  replace?: Replacer
  findsSuspects?: boolean
}

/**
 * What the request's path and method say about the values in a body.
 * - `store`: the path names secrets, and the body is one.
 * - `below store`: the path goes on below such a name. All in the body's payload is secret, and so are random values.
 * - `issuer`: the path names tokens or keys. A payload that is one text is secret, and so are random values.
 * - `write`: a live capture cannot know yet what the random values in the answer to a write are.
 */
export type Scope = 'store' | 'below store' | 'issuer' | 'write' | undefined

const MAX_SHOWN_NAME = 60
/** Real batches and encodings nest three deep. */
const MAX_DEPTH = 10

/** One pass over an exchange or a value. The readers of each format ask it about every value that they meet. */
export class Walk {
  place: SecretPlace = 'text'
  scope: Scope
  /** Whether the request itself holds a value, which then was not handed out. */
  wasSent: (value: string) => boolean = () => false
  /** Only the fields of JSON that are secret by their names are looked at. */
  isSkimming = false
  /** Names that are secret in this exchange only, such as GraphQL variables that feed a password. */
  readonly localNames = new Set<string>()
  readonly masked: MaskedValues[] = []
  readonly suspects: Omit<SuspectValues, 'request'>[] = []
  #depth = 0

  constructor(readonly options: WalkOptions = {}) {}

  /** For any name, in addition to the rules of its place. */
  isNamedSecret(name: string): boolean {
    return (
      (this.localNames.size > 0 && this.localNames.has(name)) || (this.options.isAddedName?.(name) ?? false)
    )
  }

  isSecretName(name: string): boolean {
    return isSecretName(name) || this.isNamedSecret(name)
  }

  /** Notes a secret, and gives its mask. */
  hide(
    value: string,
    name: string,
    kind: SecretKind = kindOfName(name),
    certainty: Certainty | 'none' = 'sure',
  ): string {
    const mask = maskWhole(value)
    if (mask === value) return value
    if (certainty !== 'none') this.learn(value, certainty, kind)
    this.#count(kind, name)
    return mask
  }

  learn(value: string, certainty: Certainty, kind: SecretKind = 'token'): void {
    if (this.options.known) addSecret(this.options.known, value, certainty, kind)
  }

  /** Masks a text that is encoded within another. What lies too deep is masked whole. */
  nested(text: string, mask: () => string): string {
    if (this.#depth >= MAX_DEPTH) return this.hide(text, '', 'secret', 'none')
    this.#depth++
    const masked = mask()
    this.#depth--
    return masked
  }

  /** Masks the secrets that are known from elsewhere. */
  follow(text: string, name: string, withWeak: boolean): string {
    const { finder, known } = this.options
    const count = (secret: string): void => this.#count(known?.kinds.get(secret) ?? 'new value', name)
    return finder?.replace(text, withWeak, count) ?? text
  }

  /** The last step for a value that is no secret as a whole. */
  keep(text: string, name: string, holder: string = '', isNumber: boolean = false): string {
    const { known, finder, findsSuspects } = this.options
    if (known && this.place !== 'response body' && isUserName(name)) addUserName(known, text)
    const isPlain =
      finder &&
      this.place !== 'path' &&
      !isNumber &&
      !isLabelName(name) &&
      !isIdName(name) &&
      !isUserName(name)
    const kept = this.follow(text, name, isPlain ?? false)
    if (
      findsSuspects &&
      name &&
      !isIdName(name) &&
      isRandomValue(kept) &&
      !isUuid(kept) &&
      !kept.includes(MASK)
    )
      this.suspects.push({
        name: this.#shown(name),
        place: this.place,
        count: 1,
        preview: `${kept.slice(0, 4)}…`,
      })
    return this.replace(kept, name, holder, isNumber)
  }

  replace(value: string, name: string, holder: string = '', isNumber: boolean = false): string {
    return this.options.replace?.(value, { place: this.place, name, holder, isNumber }) ?? value
  }

  #count(kind: SecretKind, name: string): void {
    this.masked.push({ kind, place: this.place, name: this.#shown(name), count: 1 })
  }

  /** The key of a map may be a secret too. */
  #shown(name: string): string {
    if (name.length > MAX_SHOWN_NAME || isRandomValue(name)) return ''
    return this.options.finder?.replace(name, false) ?? name
  }
}
