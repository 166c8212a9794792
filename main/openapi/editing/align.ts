import { isObject } from '../../../shared/exact-json'
import { changedEntry, mapEntries } from '../../../shared/merge/structured-edit'
import { valueOf, type Node as TreeNode, type Tree } from '../../../shared/merge/structured-tree'
import { asNode, valueAt, type Node } from '../document/nodes'
import { templateKey } from '../document/operations'
import { alignComponents } from './align-components'
import { alignPaths, pathMoves } from './align-paths'
import { basePathFor, withBasePath } from './base-path'
import { componentOf, componentsOf, hasComponent } from './components'
import { editedParts } from './edited-parts'
import { withoutMergeKeys } from './merge-keys'

/** What one merge leaves for the next. */
export interface Lineage {
  /** What traffic gave last time. Whatever differs from it is the user's. */
  generated: Node
  /** The same in the user's names and shapes, and held back wherever a clash is open. */
  base?: Node
  /** Paths that the user wrote, without the names of their parameters. */
  ownPaths?: string[]
  /** The names that the user's corrections gave to path parameters. */
  givenNames?: readonly string[]
}

interface Aligned {
  /** The user's description, as plain values and as a tree. */
  ours: Node
  root: TreeNode
  base: Node
  theirs: Node
  ownPaths: Set<string>
}

/** Makes the three versions call the same things by the same names, so that they can be merged by key. */
export function align(text: Tree, lineage: Lineage, generated: Node): Aligned {
  const ours = asNode(valueOf(withoutMergeKeys(text.root)))
  const ourPaths = asNode(ours.paths)
  const basePath = basePathFor(ours, lineage.base ?? lineage.generated, generated)
  const [previous, base, theirs] = [lineage.generated, lineage.base ?? lineage.generated, generated].map(
    (each) => withBasePath(each, basePath),
  ) as [Node, Node, Node]
  // A default for all operations would also speak for those that the user wrote.
  if (base.security === undefined) delete theirs.security

  const learnt = new Set([previous, base].flatMap(({ paths }) => Object.keys(asNode(paths)).map(templateKey)))
  const wasOwn = new Set(lineage.ownPaths)
  const ownPaths = new Set(
    Object.keys(ourPaths)
      .map(templateKey)
      .filter((key) => wasOwn.has(key) || !learnt.has(key)),
  )
  alignPaths(base, ours, ownPaths)
  for (const document of [previous, theirs]) alignPaths(document, ours, ownPaths, base)

  const edited = editedParts(text.root, ours, previous, base)
  const moves = pathMoves(base, ours, theirs, (path) => ownPaths.has(templateKey(path)), edited)
  for (const document of moves.size > 0 ? [ours, base] : [])
    document.paths = Object.fromEntries(
      Object.entries(asNode(document.paths)).map(([path, item]) => [moves.get(path) ?? path, item]),
    )
  const moveKey: Parameters<typeof mapEntries>[1] = (entry, path) =>
    path.length === 2 && path[0] === 'paths' && moves.has(entry.key)
      ? changedEntry(entry, { key: moves.get(entry.key) })
      : entry

  // Traffic cannot take away a path that it did not bring.
  for (const path of Object.keys(asNode(base.paths)))
    if (ownPaths.has(templateKey(path)) && !isObject(asNode(theirs.paths)[path]))
      delete asNode(base.paths)[path]
  const root = moves.size > 0 ? mapEntries(text.root, moveKey) : text.root
  const before = alignComponents(base, withDeletedOperations(ours, base), edited)
  const now = alignComponents(theirs, withDeletedOperations(ours, before), edited)
  // Nor can it take away a component that the user has worked on.
  for (const [reference, part] of componentsOf(ours)) {
    const path = componentOf(reference)!
    if (edited(part) && !hasComponent(now, path)) delete asNode(valueAt(before, path.slice(0, 2)))[path[2]]
  }
  return { ours, root, base: before, theirs: now, ownPaths }
}

/** They still show which generated schema is which of the user's. */
function withDeletedOperations(ours: Node, base: Node): Node {
  const paths = { ...asNode(ours.paths) }
  for (const [path, item] of Object.entries(asNode(base.paths)))
    paths[path] = { ...asNode(item), ...asNode(paths[path]) }
  return { ...ours, paths }
}
