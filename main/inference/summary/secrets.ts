// A value may prove to be a secret long after it was folded, so a summary is cleaned whenever it is used.
import { memoize } from '../../../shared/memoize'
import { isRandomValue, Masker, MASK, mayBeCredential, type KnownSecrets } from '../../../shared/secrets'
import { isOwnIdField } from '../vocabulary'
import { singularWords, wordsOf } from '../words'
import type { Scalars } from './scalars'
import type { Summary } from './summary'
import { hashOfValue } from './value-hashes'

/** Says of a text, and of the summary's field in which it stands, whether to mask it as well. */
export type Doubt = (text: string, field: string) => boolean

/** Fewer digits stand everywhere. */
const MIN_SECRET_NUMBER = 100
const HOLDS_HASHES = /^(?:hashes|sent|given)$/

const maskers = new WeakMap<KnownSecrets, Masker>()

/**
 * The summary without its list of secrets, and without any of them as an example, a key or a path segment.
 * It shares all that is unchanged with the original. The walk knows no structure but `Scalars`, so that a
 * text which is added to summaries is covered from the start.
 */
export function withoutSecrets({ secrets, ...summary }: Summary, doubts?: Doubt): Summary {
  if (!secrets && !doubts) return summary
  const masker = (secrets && maskers.get(secrets)) ?? new Masker({ known: secrets })
  const { followed, placed, handedOut } = masker.known
  if (followed.size + placed.size + handedOut.size === 0 && !doubts) return summary
  if (secrets) maskers.set(secrets, masker)

  // The same names and examples stand in many shapes.
  const isSecret = memoize((text) => masker.isKnown(text))
  const maskKnown = memoize((text) => masker.maskKnown(text))
  const isSecretNumber = (value?: number): boolean => value! >= MIN_SECRET_NUMBER && isSecret(String(value))
  // A guess can be checked against a hash, so only a long random secret keeps its own.
  const guessable = [...followed, ...placed].filter((text) => text.length < 16 || !isRandomValue(text))
  const secretHashes = new Set(guessable.map(hashOfValue))

  function withheld({
    example,
    sample,
    choices,
    least,
    greatest,
    longInteger,
  }: Scalars): Partial<Scalars> | undefined {
    let changes: Partial<Scalars> | undefined
    if (example !== undefined && isSecret(example)) changes = { example: undefined }
    if (typeof sample?.value === 'string' ? isSecret(sample.value) : isSecretNumber(Number(sample?.value)))
      changes = { ...changes, sample: { ...sample!, value: undefined } }
    if (choices && [...choices.keys()].every(isSecret)) changes = { ...changes, choices: undefined }
    if (isSecretNumber(least) || isSecretNumber(greatest) || (longInteger && isSecret(longInteger)))
      changes = { ...changes, least: undefined, greatest: undefined, longInteger: undefined }
    return changes
  }

  function cleanText(text: string, field: string): string {
    // A host is where the API is, even if it is somebody's password too.
    if (field === 'origin' || field === 'sites') return text
    return doubts?.(text, field) ? `${text.startsWith('/') ? '/' : ''}${MASK}` : maskKnown(text)
  }

  function cleanMap(map: Map<unknown, unknown>, field: string): Map<unknown, unknown> {
    let copy: Map<unknown, unknown> | undefined
    let renamed = 0
    for (const [key, value] of map) {
      const [cleanKey, cleanValue] = [clean(key, field), clean(value, field)]
      if (cleanKey === key && cleanValue === value) continue
      copy ??= new Map(map)
      let free = cleanKey
      if (cleanKey !== key) {
        copy.delete(key)
        while (copy.has(free)) free = `${cleanKey}${++renamed}`
      }
      copy.set(free, cleanValue)
    }
    return copy ?? map
  }

  function clean(value: unknown, field: string): unknown {
    if (typeof value === 'string') return cleanText(value, field)
    if (typeof value !== 'object' || value === null) return value
    if (value instanceof Map) return cleanMap(value, field)
    if (Array.isArray(value) && HOLDS_HASHES.test(field) && value.some((hash) => secretHashes.has(hash)))
      return value.filter((hash) => !secretHashes.has(hash))
    if (value instanceof Set || Array.isArray(value)) {
      const items = typeof value.values().next().value === 'number' ? [] : [...value]
      const cleaned = items.map((item) => clean(item, field))
      if (cleaned.every((item, index) => item === items[index])) return value
      return value instanceof Set ? new Set(cleaned) : cleaned
    }
    const changes = 'kinds' in value ? withheld(value as Scalars) : undefined
    let fields = (changes ? { ...value, ...changes } : value) as Record<string, unknown>
    for (const name in fields) {
      const inner = fields[name]
      if (!inner || typeof inner === 'number' || name === 'example' || name === 'sample') continue
      const cleaned = clean(inner, name)
      if (cleaned !== inner) fields = { ...fields, [name]: cleaned }
    }
    return fields
  }

  return clean(summary, '') as Summary
}

/** Such as `id`, `orderId` and `user_ids`. */
export function isIdField(key: string): boolean {
  return isOwnIdField(singularWords(wordsOf(key).at(-1) ?? '')[0] ?? '')
}

/** The values of a field or header, without an example that might be a credential. */
export function withSafeExample<Values extends Scalars>(values: Values, key: string): Values {
  const { example } = values
  return example !== undefined && mayBeCredential(example, isIdField(key))
    ? { ...values, example: undefined }
    : values
}
