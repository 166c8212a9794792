import { holdsSecretValue } from '../../../shared/secrets'
import { sum } from '../collections'
import { mayBeCredential } from '../credentials'
import { Kind } from '../summary/scalars'
import { spellingOf } from '../summary/spelling'
import type { TypeGraph } from './type-graph'
import { current, typesWithin, type ObjectType, type Position } from './types'

const MIN_STRAY_IDS = 3
const MIN_SPARSE_KEYS = 10
const SPARSE = 0.2
const MORE_KEYS_THAN_ANY_RECORD = 150
/** File names, addresses, phrases, and codes such as `EUR` or `en-GB`. */
const DATA_LIKE_KEY = /^[^@$].*[\s/:]|^\w[^.]*\.[a-z\d]{1,4}$|^[A-Z]{2,3}$|^[a-z]{2}[-_][A-Z]{2}$/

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

/** Moves the fields whose keys are data into their type's `rest`. */
export function gatherMaps(graph: TypeGraph): void {
  for (const listed of graph.types) {
    const type = current(listed)
    for (const key of dataKeysOf(type)) {
      const field = type.fields.get(key)!
      type.fields.delete(key)
      if (type.rest) graph.mergePosition(type.rest, field)
      else type.rest = field
    }
    graph.settle()
  }
}

/** In a query or form: an index as in `items[0][price]`, or a cache buster or token that is sent as a bare name. */
export function isDataName(name: string): boolean {
  return /^[\d.]+$/.test(name) || mayBeSecretKey(name)
}

function dataKeysOf(type: ObjectType): string[] {
  const keys = [...type.fields.keys()]
  if (type.side === 'text') return keys.filter(isDataName)
  if (type.isMap === false) return keys.filter(holdsSecretValue)
  if (type.isMap || looksLikeMap(type, keys)) return keys
  const ids = keys.filter((key) => spellingOf(key) === 'id')
  return type.rest || ids.length >= MIN_STRAY_IDS || ids.length * 2 > keys.length
    ? ids
    : keys.filter(mayBeSecretKey)
}

/** A long name with a date or number in it, such as `revenue_since_20240101`, is still made of words. */
function mayBeSecretKey(key: string): boolean {
  return holdsSecretValue(key) || (mayBeCredential(key) && !/^(?:(?:[A-Za-z]+|\d+)(?:[-_.]|$))+$/.test(key))
}

function looksLikeMap({ fields, count, isEntity }: ObjectType, keys: string[]): boolean {
  if (isEntity || keys.length === 0) return false
  const kinds = [...fields.values()].reduce((all, field) => all | field.kinds, 0) & ~Kind.null
  const isUniform = (kinds & (kinds - 1)) === 0 || kinds === (Kind.integer | Kind.fraction)
  if (!isUniform) return false
  if (keys.length >= MORE_KEYS_THAN_ANY_RECORD) return true
  const presence = sum([...fields.values()].map((field) => field.count)) / (keys.length * count)
  if (keys.length >= MIN_SPARSE_KEYS && presence <= SPARSE) return true
  const dataLike = keys.filter((key) => DATA_LIKE_KEY.test(key) || spellingOf(key) === 'id').length
  return dataLike * 2 > keys.length && (dataLike >= 2 || kinds === Kind.object)
}
