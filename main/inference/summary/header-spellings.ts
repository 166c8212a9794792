import { firstKeysEntry } from '../collections'

/** How headers were spelt, by their names in lower case. A name that was only ever in lower case is left out. */
export type HeaderSpellings = Map<string, string>

const MAX_SPELLINGS = 1000

/** Of several spellings the first by code unit stands, whatever their order. It is the one with the earliest capitals. */
export function addSpelling(spellings: HeaderSpellings, name: string): void {
  const lower = name.toLowerCase()
  if (name === lower) return
  const known = firstKeysEntry(spellings, lower, MAX_SPELLINGS, () => name)
  if (known !== undefined && name < known) spellings.set(lower, name)
}
