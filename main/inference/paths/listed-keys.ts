import { compareText } from '../collections'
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
  for (const { site, node } of branches) {
    const calls = node.calls.get('GET')
    for (const shape of calls ? successShapes(calls) : []) visit(site, shape, 1)
  }
  return names
}

/** The parts of a thing have common names, or differ in shape. */
function isMapOfThings(site: Site, fields: [key: string, Shape][]): boolean {
  if (fields.some(([, { kinds }]) => kinds !== Kind.object) || fields.every(([key]) => isCommonName(key)))
    return false
  const [first, ...others] = [...new Map(fields)]
    .sort(([a], [b]) => compareText(a, b))
    .slice(0, MAX_COMPARED)
    .map(([, field]) => {
      const keys = new Set<string>()
      addKeys(keys, site, field, DEEPEST_MAP)
      return keys
    })
  return others.length > 0 && others.every((keys) => (overlap(first!, keys) ?? 0) >= SAME_KEYS)
}
