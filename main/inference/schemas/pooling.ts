import { countShared, entryOf } from '../collections'
import { Kind } from '../summary/scalars'
import { isKindField, isOwnIdField, isWrapperKey } from '../vocabulary'
import { wordSet } from '../words'
import type { TypeGraph } from './type-graph'
import { current, typesWithin, type ObjectType, type Position } from './types'
import { keyLikeness } from './unions'

/** So many types have these that sharing them shows little. */
const COMMON_KEYS =
  wordSet(`id uuid name title description type kind object url href self status state key value
  data attributes created updated created_at updated_at createdAt updatedAt`)

const ALIKE_UNDER_ONE_LABEL = 0.6
const ALIKE_ANYWHERE = 0.7
const MIN_DISTINCTIVE_KEYS = 3
const UNLIKE = 0.25
const COMPARED_DEPTH = 3
/** Bounds the work for each type. The latest pools with a key are those closest in size. */
const MAX_POOLS_PER_KEY = 40

/** Finds the types that are the same though they stand in different places, and unifies them. */
export function pool(graph: TypeGraph): void {
  const types = graph.types.filter(({ side }) => side !== 'text' && side !== 'encoded')
  for (const type of types) closeRecursion(graph, current(type))
  graph.settle()

  const poolsByKey = new Map<string, ObjectType[]>()
  types.sort((a, b) => b.fields.size - a.fields.size || b.count - a.count || a.id - b.id)
  for (const type of types) {
    if (type.mergedInto) continue
    const lists = [...type.fields.keys()].map((key) => entryOf(poolsByKey, key, () => []))
    const match = bestMatch(type, lists)
    if (!match) {
      for (const list of lists) if (list.push(type) > MAX_POOLS_PER_KEY) list.shift()
      continue
    }
    graph.unify(match, type).isShared = true
    graph.settle()
  }
}

function bestMatch(type: ObjectType, lists: ObjectType[][]): ObjectType | undefined {
  const candidates = new Set<ObjectType>()
  for (const list of lists)
    for (const other of list) if (other.side === type.side) candidates.add(current(other))
  candidates.delete(type)
  let best: ObjectType | undefined
  let bestLikeness = 0
  for (const other of candidates) {
    if (type.fields.size < other.fields.size * ALIKE_UNDER_ONE_LABEL) continue
    const likeness = keyLikeness(type, other)
    if (likeness > bestLikeness && areSameType(type, other, likeness))
      [best, bestLikeness] = [other, likeness]
  }
  return best
}

function areSameType(a: ObjectType, b: ObjectType, likeness: number): boolean {
  if (likeness < ALIKE_UNDER_ONE_LABEL) return false
  const isAlike =
    countShared(a.labels, b.labels) > 0 ||
    (likeness >= ALIKE_ANYWHERE && distinctiveKeys(a, b, 1) >= MIN_DISTINCTIVE_KEYS)
  return isAlike && !conflict(a, b, 1)
}

/** Counts the shared keys that say something, those inside wrappers included. */
function distinctiveKeys(a: ObjectType, b: ObjectType, depth: number): number {
  let count = 0
  for (const [key, field] of a.fields) {
    const other = b.fields.get(key)
    if (!other) continue
    if (!COMMON_KEYS.has(key)) count++
    const [inner, otherInner] = [typesWithin(field)[0], typesWithin(other)[0]]
    if (inner && otherInner && depth < COMPARED_DEPTH) count += distinctiveKeys(inner, otherInner, depth + 1)
    if (count >= MIN_DISTINCTIVE_KEYS) break
  }
  return count
}

/** Whether something under a shared key shows them to be different, as with two envelopes around different things. */
function conflict(a: ObjectType, b: ObjectType, depth: number): boolean {
  let clashes = 0
  for (const [key, field] of a.fields) {
    const other = b.fields.get(key)
    if (other && fieldsClash(key, field, other, a, depth)) clashes++
  }
  // A large entity stays itself though a field or two have changed.
  return clashes > (a.isEntity && b.isEntity ? a.fields.size / 8 : 0)
}

function fieldsClash(key: string, a: Position, b: Position, owner: ObjectType, depth: number): boolean {
  const [kinds, otherKinds] = [broadKinds(a), broadKinds(b)]
  if (kinds && otherKinds && !(kinds & otherKinds)) return true
  if (!owner.isEntity && isKindField(key) && a.choices?.size === 1 && b.choices?.size === 1) {
    return countShared(a.choices, b.choices) === 0 && [...owner.fields.keys()].some(isOwnIdField)
  }
  const [inner, otherInner] = [typesWithin(a), typesWithin(b)]
  // An envelope that was only ever empty could be around anything.
  if (inner.length === 0 || otherInner.length === 0)
    return inner.length + otherInner.length > 0 && isWrapperKey(key) && !owner.isEntity
  const needed = isWrapperKey(key) || key === 'attributes' ? ALIKE_UNDER_ONE_LABEL : UNLIKE
  return !inner.some((x) => otherInner.some((y) => mayBeSame(x, y, needed, depth)))
}

function mayBeSame(a: ObjectType, b: ObjectType, needed: number, depth: number): boolean {
  if (a === b || a.fields.size === 0 || b.fields.size === 0) return true
  return keyLikeness(a, b) >= needed && (depth >= COMPARED_DEPTH || !conflict(a, b, depth + 1))
}

/** Null says nothing of a field's type, and a whole number may stand for any number. */
function broadKinds({ kinds }: Position): number {
  return (kinds & Kind.integer ? kinds | Kind.fraction : kinds) & ~Kind.null
}

/** An object that holds its like under a key that the inner one has too is a recursive type. */
function closeRecursion(graph: TypeGraph, type: ObjectType): void {
  if (type.fields.size < 2) return
  for (const [key, field] of type.fields) {
    for (const inner of typesWithin(field)) {
      const likeness = keyLikeness(type, inner)
      const repeats = inner.fields.has(key) ? likeness >= ALIKE_UNDER_ONE_LABEL : likeness >= ALIKE_ANYWHERE
      if (inner !== type && repeats && !conflict(type, inner, COMPARED_DEPTH))
        return void graph.unify(type, inner)
    }
  }
}
