import { memoize } from '../../../shared/memoize'
import { isKindField, isOwnIdField } from '../vocabulary'
import { wordSet } from '../words'
import { keyOf, type Key } from './keys'
import { MAX_FIELDS } from './shape'
import { spellingOf } from './spelling'

/** All that follows from an object's list of keys. It is worked out once, since most lists recur. */
export interface Layout {
  id: string
  names: readonly string[]
  keys: readonly Key[]
  /**
   * Set for an entity: an object with an id and so many keys that they identify its type wherever it
   * stands. Layouts that differ in a few optional keys mostly share a family.
   */
  family: string | undefined
  /** Some keys are data, such as ids or dates, so the list is unlikely to recur. */
  isKeyedByData: boolean
  /** One of the keys says what kind of object it is. */
  isTagged: boolean
}

const OTHER_IDENTITIES = wordSet('sha hash slug key login')
const MIN_ENTITY_KEYS = 8
const KEYS_NAMING_A_FAMILY = 4
const LAYOUTS_PER_BUCKET = 64

const bucketOf = memoize((): Layout[] => [])

export function layoutOf(names: string[]): Layout {
  const bucket = bucketOf(names[names.length - 1] ?? '')
  for (let index = 0; index < bucket.length; index++)
    if (areSame(bucket[index]!.names, names)) return bucket[index]!
  const layout = createLayout(names)
  if (!layout.isKeyedByData && bucket.unshift(layout) > LAYOUTS_PER_BUCKET) bucket.pop()
  return layout
}

export function familyOfLayout(id: string): string {
  return id.split('.', 1)[0]!
}

function areSame(a: readonly string[], b: readonly string[]): boolean {
  if (a.length !== b.length) return false
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false
  return true
}

function createLayout(names: string[]): Layout {
  const keys = names.map(keyOf)
  const isKeyedByData = names.length > MAX_FIELDS || names.some((name) => spellingOf(name) === 'id')
  if (isKeyedByData) return { id: '', names, keys, family: undefined, isKeyedByData, isTagged: false }
  const isEntity =
    names.length >= MIN_ENTITY_KEYS && names.some((name) => isOwnIdField(name) || OTHER_IDENTITIES.has(name))
  const family = isEntity ? fingerprint([...names].sort().slice(0, KEYS_NAMING_A_FAMILY)) : undefined
  const id = family ? `${family}.${fingerprint(names)}` : fingerprint(names)
  return { id, names, keys, family, isKeyedByData, isTagged: names.some(isKindField) }
}

/** Two independent 32-bit hashes, and the length: lists of equal fingerprint always line up. */
function fingerprint(keys: string[]): string {
  const text = JSON.stringify(keys)
  let first = 0x811c9dc5
  let second = 0x9e3779b9
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    first = Math.imul(first ^ code, 0x01000193)
    second = Math.imul(second ^ (second >>> 15) ^ code, 0x85ebca6b)
  }
  return `${(first >>> 0).toString(36)}-${(second >>> 0).toString(36)}-${keys.length}`
}
