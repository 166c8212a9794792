import { Notation } from '../summary/pairs'
import { Kind, mergeScalars } from '../summary/scalars'
import type { TypeGraph } from './type-graph'
import { typesAt, type Position } from './types'

const SCALARS = Kind.string | Kind.integer | Kind.fraction | Kind.boolean

/** A parameter or a form's field is described in one notation, which must fit all that was sent under its name. */
export function settleNotation(graph: TypeGraph, field: Position): void {
  const { notations = 0, items } = field
  if (notations & Notation.json) {
    if (notations !== Notation.json || field.kinds & SCALARS) takeAsText(field)
    return
  }
  if (!items) return
  // A name that is sometimes a list is one also when it has a single value.
  if (field.kinds & SCALARS) mergeScalars(items, { ...field, kinds: field.kinds & SCALARS })
  field.kinds &= ~SCALARS
  // Where the name is repeated too, a value with commas is one item.
  if (notations & Notation.commas && notations !== Notation.commas) takeAsText(items)
  // Indices that did not start at the beginning were taken for the keys of a map.
  const [map, another] = typesAt(field)
  if (!map?.rest || map.fields.size > 0 || another) return
  graph.mergePosition(items, map.rest)
  map.rest = undefined
  field.types = []
  field.kinds &= ~Kind.object
}

function takeAsText(position: Position): void {
  const text: Partial<Position> = {
    side: 'text',
    kinds: Kind.string,
    types: [],
    items: undefined,
    format: undefined,
    choices: undefined,
  }
  Object.assign(position, text)
}
