/** What becomes of the values that illustrate an API: made up where they are personal, as recorded, or left out. */
export const EXAMPLE_MODES = ['safe', 'real', 'none'] as const
export type ExampleMode = (typeof EXAMPLE_MODES)[number]

export type PersonalKind =
  | 'name'
  | 'givenName'
  | 'familyName'
  | 'userName'
  | 'email'
  | 'emailHash'
  | 'website'
  | 'phone'
  | 'street'
  | 'houseNumber'
  | 'city'
  | 'postcode'
  | 'ip'
  | 'coordinate'
  | 'birthDate'
  | 'card'
  | 'iban'
  | 'bankAccount'
  | 'nationalId'

/** Where a value stands. */
export interface Place {
  /** Of the field, parameter or header. */
  name: string
  /** What the field belongs to: the key of its object, or the collection in the request's path. */
  holder?: string
  /** The names of the fields beside it. */
  siblings?: readonly string[]
}

/** A personal value in a text. */
export interface PersonalSpan {
  start: number
  end: number
  kind: PersonalKind
}
