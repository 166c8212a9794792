import type { Scalars } from '../summary/scalars'

/**
 * Evidence is pooled only within a side. A `partial` body need not hold any one field, as in PATCH,
 * and `text` is what travels as name and value pairs: queries, headers and forms. `encoded` is JSON in a query's value.
 */
export type Side = 'response' | 'request' | 'partial' | 'text' | 'encoded'

/** A place that holds values: a whole body, a field, or the items of an array. */
export interface Position extends Scalars {
  side: Side
  items: Position | undefined
  /** Read them with `typesAt`, which follows merges and drops repeats. */
  types: ObjectType[]
}

/** Objects that are taken to be of one type, wherever they were seen. */
export interface ObjectType {
  /** Rises in an order that does not depend on the traffic's. */
  id: number
  side: Side
  count: number
  /** At most this many bodies held them. The items of one list are far from independent. */
  samples: number
  fields: Map<string, Position>
  /** The values under keys that are data. */
  rest: Position | undefined
  isEntity: boolean
  /** It stands in several places, or may, so what is merged into it shows in all of them. */
  isShared: boolean
  /** What the places where it stands are called, such as `user` and `author`. */
  labels: Set<string>
  /** Set by the user. */
  isMap: boolean | undefined
  /** It was only ever the body of a PUT, or a part of one. */
  isReplacement: boolean
  /** The fields without which a request was refused as invalid. */
  refusedWithout: Set<string> | undefined
  /** Set for the whole body of a request: its fields that are named like a parameter of the path. */
  inPath: Set<string> | undefined
  mergedInto: ObjectType | undefined
}

export function createPosition(side: Side): Position {
  return {
    count: 0,
    kinds: 0,
    least: undefined,
    greatest: undefined,
    format: undefined,
    choices: undefined,
    example: undefined,
    sample: undefined,
    longInteger: undefined,
    notations: undefined,
    repeatsKey: undefined,
    side,
    items: undefined,
    types: [],
  }
}

/** The type that this one has become part of, or itself. */
export function current(type: ObjectType): ObjectType {
  let found = type
  while (found.mergedInto) found = found.mergedInto
  if (type.mergedInto) type.mergedInto = found
  return found
}

export function typesAt(position: Position): ObjectType[] {
  if (position.types.length === 1) position.types[0] = current(position.types[0]!)
  else if (position.types.length > 1) position.types = [...new Set(position.types.map(current))]
  return position.types
}

/** The fields of a type, and after them its `rest` under the key ''. */
export function fieldsAndRest({ fields, rest }: ObjectType): [key: string, field: Position][] {
  return rest ? [...fields, ['', rest]] : [...fields]
}

/** The position inside any arrays. */
export function innermost(position: Position): Position {
  return position.items ? innermost(position.items) : position
}

/** The types at a position and in the arrays there. */
export function typesWithin(position: Position): ObjectType[] {
  return position.items ? [...typesAt(position), ...typesWithin(position.items)] : typesAt(position)
}

export function isAlwaysPresent(type: ObjectType, key: string): boolean {
  return (type.fields.get(key)?.count ?? 0) >= type.count
}
