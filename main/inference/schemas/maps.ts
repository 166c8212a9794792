import { holdsSecretValue, isKeyShaped, MASK } from '../../../shared/secrets'
import { sum } from '../collections'
import { Kind } from '../summary/scalars'
import { spellingOf } from '../summary/spelling'
import { isApiWord, isOwnIdField } from '../vocabulary'
import { wordsOf } from '../words'
import { isDataKey } from './labels'
import type { TypeGraph } from './type-graph'
import { current, isAlwaysPresent, typesWithin, type ObjectType, type Position } from './types'

const MIN_STRAY_IDS = 3
const MIN_SPARSE_KEYS = 10
const SPARSE = 0.2
const MORE_KEYS_THAN_ANY_RECORD = 150
const CAPITALISED = /^[A-Z]/
const FEW_CAPITALS = 0.2
const NUMBERS = Kind.integer | Kind.fraction

/** Applies the user's word on the objects that `keys` lead to. */
export function overrideMap(root: Position, keys: readonly string[], isMap: boolean): void {
  let types = typesWithin(root)
  for (const key of keys) {
    const fields = types.flatMap(({ fields, rest }) =>
      key === '*' ? [...fields.values(), rest] : fields.get(key),
    )
    types = [...new Set(fields.flatMap((field) => (field ? typesWithin(field) : [])))]
  }
  for (const type of types) type.isMap = isMap
}

/**
 * Whether objects stand under names that the API gave to things elsewhere. One with an id of its own is a thing
 * in an envelope, whose key is such a name by chance.
 */
export function isKeyedByNames(
  { fields, side, isEntity }: ObjectType,
  isIssued: (name: string) => boolean,
): boolean {
  if (isEntity || side !== 'response' || fields.size === 0) return false
  for (const [key, field] of fields) {
    if (field.kinds !== Kind.object || !isIssued(key)) return false
    if (typesWithin(field).some((type) => [...type.fields.keys()].some(isOwnIdField))) return false
  }
  return ![...fields.keys()].every(isMadeOfApiWords)
}

/** Moves the fields whose keys are data into their type's `rest`. */
export function gatherMaps(graph: TypeGraph): void {
  const areKeysLowerCase = usesLowerCaseKeys(graph.types)
  for (const listed of graph.types) {
    const type = current(listed)
    for (const key of dataKeysOf(type, areKeysLowerCase)) {
      const field = type.fields.get(key)!
      type.fields.delete(key)
      if (type.rest) graph.mergePosition(type.rest, field)
      else type.rest = field
    }
    graph.settle()
  }
}

/** In a query or form: an id as in `items[507][price]`, or a cache buster or token that is sent as a bare name. */
export function isDataName(name: string): boolean {
  return /^[\d.]+$/.test(name) || isKeyShaped(name)
}

/** Whether the API's own names of fields start with a small letter. */
function usesLowerCaseKeys(types: readonly ObjectType[]): boolean {
  const keys = types.filter((type) => !isTally(type)).flatMap(({ fields }) => [...fields.keys()])
  return keys.length > 0 && keys.filter((key) => CAPITALISED.test(key)).length <= keys.length * FEW_CAPITALS
}

/** Numbers under proper names, as in `{ "Oslo": 3, "Lima": 8 }`. */
function isTally({ fields }: ObjectType): boolean {
  return (
    fields.size > 0 &&
    [...fields].every(([key, { kinds }]) => !(kinds & ~NUMBERS) && CAPITALISED.test(key)) &&
    ![...fields.keys()].some(isMadeOfApiWords)
  )
}

function isMadeOfApiWords(key: string): boolean {
  return wordsOf(key).every(isApiWord)
}

function dataKeysOf(type: ObjectType, areKeysLowerCase: boolean): string[] {
  const keys = [...type.fields.keys()]
  if (type.side === 'text') return keys.filter(isDataName)
  if (type.isMap === false) return keys.filter((key) => key.includes(MASK) || holdsSecretValue(key))
  if (type.isMap || looksLikeMap(type, keys, areKeysLowerCase)) return keys
  const ids = keys.filter((key) => spellingOf(key) === 'id')
  return type.rest || ids.length >= MIN_STRAY_IDS || ids.length * 2 > keys.length
    ? ids
    : keys.filter(isKeyShaped)
}

function looksLikeMap(type: ObjectType, keys: string[], areKeysLowerCase: boolean): boolean {
  const { fields, count, isEntity } = type
  if (isEntity || keys.length === 0) return false
  const kinds = [...fields.values()].reduce((all, field) => all | field.kinds, 0) & ~Kind.null
  const isUniform = (kinds & (kinds - 1)) === 0 || kinds === (Kind.integer | Kind.fraction)
  if (!isUniform) return false
  if (keys.length >= MORE_KEYS_THAN_ANY_RECORD) return true
  // In `"user": { "name": "user" }` the likeness is chance.
  if ([...fields.values()].every(({ repeatsKey }) => repeatsKey) && !keys.every(isMadeOfApiWords)) return true
  const doKeysVary = count > 1 && !keys.some((key) => isAlwaysPresent(type, key))
  if (isTally(type) && (areKeysLowerCase || doKeysVary)) return true
  const presence = sum([...fields.values()].map((field) => field.count)) / (keys.length * count)
  if (keys.length >= MIN_SPARSE_KEYS && presence <= SPARSE) return true
  const dataLike = keys.filter(isDataKey).length
  return dataLike * 2 > keys.length && (dataLike >= 2 || kinds === Kind.object)
}
