import type { PersonalKind } from '../../shared/secrets/personal/kinds'
import type { MaskedValues, PersonalValues, SecretKind } from '../../shared/secrets/report'

/** Kinds that share a label share a row. Any other secret's kind is its own label. */
const LABELS: Record<PersonalKind, string> & Partial<Record<SecretKind, string>> = {
  name: 'Names',
  givenName: 'Names',
  familyName: 'Names',
  userName: 'User names',
  email: 'E-mail addresses',
  emailHash: 'E-mail addresses',
  website: 'Personal sites',
  phone: 'Phone numbers',
  street: 'Postal addresses',
  houseNumber: 'Postal addresses',
  city: 'Postal addresses',
  postcode: 'Postal addresses',
  ip: 'IP addresses',
  coordinate: 'Coordinates',
  birthDate: 'Birth dates',
  card: 'Card numbers',
  iban: 'Bank accounts',
  bankAccount: 'Bank accounts',
  nationalId: 'Identity numbers',
  secret: 'Other secrets',
  'password hash': 'Password hashes',
}

export interface KindRow {
  label: string
  count: number
  /** The names of fields, by place. Both begin with the most frequent. */
  places: Map<MaskedValues['place'], Set<string>>
}

export function rowsByKind(values: readonly (MaskedValues | PersonalValues)[]): KindRow[] {
  const rows = new Map<string, KindRow>()
  for (const { kind, place, name, count } of values) {
    const label = LABELS[kind] ?? `${kind[0]!.toUpperCase()}${kind.slice(1)}s`
    const row = rows.get(label) ?? { label, count: 0, places: new Map() }
    const names = row.places.get(place) ?? new Set()
    row.places.set(place, name ? names.add(name) : names)
    rows.set(label, { ...row, count: row.count + count })
  }
  return [...rows.values()].sort((a, b) => b.count - a.count)
}
