// Samples of values, as hashes. Where a response and a request share some, one probably feeds the other.
import { MASK } from '../../../shared/secrets'
import { firstKeysEntry } from '../collections'

/** The smallest hashes, ascending. Places that saw the same values keep the same ones, in whatever order they came. */
export type Hashes = number[]

/** By place: see `passed-values.ts`. */
export type HashesByPlace = Map<string, Hashes>

/** How likely a value is to turn up in two places by chance. It is kept in the hash's two lowest bits. */
export const Rarity = { smallNumber: 0, word: 1, unique: 2 } as const

export const MAX_HASHES = 256
const MAX_PLACES = 64
/** Long tokens start alike and end in a signature. */
const HASHED_LENGTH = 64

export function rarityOf(hash: number): number {
  return hash & 3
}

/** The same for `7` and `"7"`. Masks and unfilled variables have none, as they are equal without being the same. */
export function hashOfValue(text: string): number | undefined {
  const { length } = text
  if (length === 0 || text === '0' || text.startsWith('{{') || text.includes(MASK)) return undefined
  let hash = 0x811c9dc5 ^ length
  let digits = 0
  for (let index = Math.max(0, length - HASHED_LENGTH); index < length; index++) {
    const code = text.charCodeAt(index)
    if (code >= 48 && code <= 57) digits++
    hash = Math.imul(hash ^ code, 0x01000193)
  }
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b)
  const isUnique = digits >= 5 || (length >= 16 && digits > 0) || length >= 20
  const rarity = isUnique ? Rarity.unique : digits === length ? Rarity.smallNumber : Rarity.word
  return (((hash ^ (hash >>> 13)) >>> 4) << 2) | rarity
}

export function addValue(hashes: Hashes, text: string): void {
  const hash = hashOfValue(text)
  if (hash !== undefined) addHash(hashes, hash)
}

export function addValueAt(places: HashesByPlace, place: string, text: string): void {
  const hash = hashOfValue(text)
  if (hash === undefined) return
  const hashes = places.get(place) ?? hashesAt(places, place)
  if (hashes) addHash(hashes, hash)
}

export function mergeHashes(into: Hashes, from: Hashes): void {
  for (const hash of from) addHash(into, hash)
}

export function mergeHashesByPlace(into: HashesByPlace, from: HashesByPlace): void {
  for (const [place, hashes] of from) mergeHashes(hashesAt(into, place) ?? [], hashes)
}

/** Changes the hashes so that equal ones stay equal, but no guess at a value can be checked without the key. */
export function hashScrambler(key: Buffer): (hashes: Hashes) => void {
  const scramble = (hash: number): number => {
    let mixed = hash
    for (let offset = 0; offset < key.length; offset += 4)
      mixed = Math.imul(mixed ^ (mixed >>> 15) ^ key.readInt32LE(offset), 0x85ebca6b)
    return ((mixed >>> 4) << 2) | rarityOf(hash)
  }
  return (hashes) => mergeHashes(hashes, hashes.splice(0).map(scramble))
}

function hashesAt(places: HashesByPlace, place: string): Hashes | undefined {
  return firstKeysEntry(places, place, MAX_PLACES, (): Hashes => [])
}

function addHash(hashes: Hashes, hash: number): void {
  let low = 0
  let high = hashes.length
  while (low < high) {
    const middle = (low + high) >>> 1
    if (hashes[middle]! < hash) low = middle + 1
    else high = middle
  }
  if (low === MAX_HASHES || hashes[low] === hash) return
  if (low === hashes.length) hashes.push(hash)
  else hashes.splice(low, 0, hash)
  if (hashes.length > MAX_HASHES) hashes.pop()
}
