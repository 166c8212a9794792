import { formatCount, plural } from '../format'
import type { SecretFormat } from './formats'
import type { PersonalKind } from './personal/kinds'

export type SecretPlace = 'path' | 'query' | 'header' | 'request body' | 'response body' | 'frame' | 'text'

/** A `new value` is one that a write has just handed out. */
export type SecretKind = SecretFormat | 'password' | 'key' | 'cookie' | 'secret' | 'new value'

export interface MaskedValues {
  kind: SecretKind
  place: SecretPlace
  /** Of the field, header or parameter. Empty where there is none, and for all past the first thousand. */
  name: string
  count: number
}

export type PersonalValues = Omit<MaskedValues, 'kind'> & { kind: PersonalKind }

/** Long random values that were left, since nothing showed them to be secrets. */
export interface SuspectValues {
  /** Added to the names of secrets, it masks them. */
  name: string
  place: SecretPlace
  count: number
  /** The start of the first, which is too little to use. */
  preview: string
  /** The method and path of the first. */
  request: string
}

/** It holds no secret. Lists begin with the most frequent. */
export interface MaskingReport {
  masked: MaskedValues[]
  /** Absent if personal data was left as it is. */
  personal?: PersonalValues[]
  suspects: SuspectValues[]
  warnings: string[]
}

const MAX_ROWS = 1000

/** Adds up rows of one kind, place and name. */
export class Tally<Row extends { kind?: string; place: string; name: string; count: number }> {
  readonly #rows = new Map<string, Row>()

  add(row: Row): void {
    const key = `${row.kind} ${row.place} ${row.name}`
    const known = this.#rows.get(key)
    if (known) known.count += row.count
    else if (this.#rows.size < MAX_ROWS || row.name === '') this.#rows.set(key, { ...row })
    else if (row.kind) this.add({ ...row, name: '' })
  }

  rows(): Row[] {
    return [...this.#rows.values()].map((row) => ({ ...row })).sort((a, b) => b.count - a.count)
  }
}

export function kindOfName(name: string): SecretKind {
  if (/pass|pwd?$|pin$/i.test(name)) return 'password'
  if (/token|auth|jwt|bearer|srf|sess/i.test(name)) return 'token'
  if (/key/i.test(name)) return 'key'
  return /(?:card|cc).?n/i.test(name) ? 'card number' : 'secret'
}

const MAX_NAMED_SUSPECTS = 3

/** Such as `Masked 14 values: 12 tokens, 2 passwords. Left 3 random-looking values, under sha1.` */
export function describeMasking({ masked, personal = [], suspects }: MaskingReport): string {
  const byKind = new Map<SecretKind, number>()
  for (const { kind, count } of masked) byKind.set(kind, (byKind.get(kind) ?? 0) + count)
  const total = (rows: { count: number }[]): number => rows.reduce((sum, { count }) => sum + count, 0)
  const kinds = [...byKind]
    .sort((a, b) => b[1] - a[1])
    .map(([kind, count]) => plural(count, kind, kind === 'password hash' ? 'password hashes' : `${kind}s`))
  const secrets =
    masked.length > 0
      ? `Masked ${plural(total(masked), 'value')}: ${kinds.join(', ')}.`
      : 'Found no secrets to mask.'
  const line =
    personal.length > 0 ? `${secrets} Replaced ${plural(total(personal), 'personal value')}.` : secrets
  if (suspects.length === 0) return line
  const names = [...new Set(suspects.map(({ name }) => name))]
  const more =
    names.length > MAX_NAMED_SUSPECTS ? ` and ${formatCount(names.length - MAX_NAMED_SUSPECTS)} more` : ''
  return `${line} Left ${plural(total(suspects), 'random-looking value')}, under ${names.slice(0, MAX_NAMED_SUSPECTS).join(', ')}${more}.`
}
