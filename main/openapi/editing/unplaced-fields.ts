// A merge by key cannot add a field to a schema that the user has rewritten with `allOf` or as a union. Only the
// traffic itself tells which member the field belongs in.
import type { Node } from '../document/nodes'
import { Parts } from '../drift/deleted-parts'

export interface UnplacedFields {
  /** Of the fields that are new in traffic, and that the merge has not added. */
  names: Set<string>
  /** The parts that the user has taken out, as `partName` calls them. */
  deleted: string[]
}

/** All four documents use the user's names. */
export function unplacedFields(
  base: Node,
  ours: Node,
  theirs: Node,
  merged: () => Node,
): UnplacedFields | undefined {
  const before = new Parts(base)
  const news = [...new Parts(theirs).byKey].filter(
    ([key, { field }]) => field !== undefined && !before.byKey.has(key),
  )
  if (news.length === 0) return undefined
  const placed = new Parts(merged()).byKey
  const names = new Set(news.flatMap(([key, { field }]) => (placed.has(key) ? [] : [field!])))
  if (names.size === 0) return undefined
  return { names, deleted: before.missingFrom(new Parts(ours)).map(({ name }) => name) }
}
