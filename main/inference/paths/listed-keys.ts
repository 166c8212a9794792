import { entryOf, sortedEntries } from '../collections'
import { Kind } from '../summary/scalars'
import { forEachField, type Shape } from '../summary/shape'
import type { Site } from '../summary/summary'
import { isCommonName } from '../vocabulary'
import { addKeys, overlap, successShapes } from './answers'
import type { Branch } from './branches'

/** A map may stand in an envelope or a group, and no deeper. */
const DEEPEST_MAP = 2
/** So many entries of a map are enough to judge by. */
const MAX_COMPARED = 8
const SAME_KEYS = 0.8

/** The names that a path lists as the keys of a map, as in `{ "oak": { "age": 3 }, "elm": { "age": 8 } }`. */
export function keysListedBy(branches: readonly Branch[]): Set<string> {
  const names = new Set<string>()
  const visit = (site: Site, { objects }: Shape, depth: number): void => {
    if (!objects) return
    const fields: [key: string, Shape][] = []
    forEachField(objects, (key, field) => fields.push([key.replace(/\/$/, ''), field]))
    if (isMapOfThings(site, fields)) for (const [key] of fields) names.add(key)
    else if (depth < DEEPEST_MAP) for (const [, field] of fields) visit(site, field, depth + 1)
  }
  for (const branch of branches) for (const shape of shapesReadAt(branch)) visit(branch.site, shape, 1)
  return names
}

export function answersWithTexts(branches: readonly Branch[]): boolean {
  const shapes = branches.flatMap(shapesReadAt)
  let kinds = 0
  for (const { objects } of shapes) if (objects) forEachField(objects, (_, field) => (kinds |= field.kinds))
  return kinds === Kind.string
}

function shapesReadAt({ node }: Branch): Shape[] {
  const calls = node.calls.get('GET')
  return calls ? successShapes(calls) : []
}

/** The parts of a thing have common names, or differ in shape. */
function isMapOfThings(site: Site, fields: [key: string, Shape][]): boolean {
  if (fields.some(([, { kinds }]) => kinds !== Kind.object) || fields.every(([key]) => isCommonName(key)))
    return false
  const entries = new Map<string, Set<string>>()
  for (const [key, field] of fields)
    addKeys(
      entryOf(entries, key, () => new Set()),
      site,
      field,
      DEEPEST_MAP,
    )
  const [first, ...others] = sortedEntries(entries)
    .slice(0, MAX_COMPARED)
    .map(([, keys]) => keys)
  return others.length > 0 && others.every((keys) => (overlap(first!, keys) ?? 0) >= SAME_KEYS)
}
