import { isDeepStrictEqual } from 'node:util'
import { applyEdit } from '../../../shared/merge/structured-edit'
import { valueOf, type Node as TreeNode } from '../../../shared/merge/structured-tree'
import { followedLink, linksOf, OperationNames } from '../document/links'
import { asNode, valueAt, type Node } from '../document/nodes'

/**
 * The user may have renamed or deleted an operation that generated links lead to. This lets those links follow it,
 * or takes them out. `generated` has the user's paths, newest first. Links that the user wrote are left alone.
 */
export function repairLinks(root: TreeNode, generated: readonly Node[]): TreeNode {
  const merged = asNode(valueOf(root))
  const links = linksOf(merged)
  if (links.length === 0) return root
  const names = new OperationNames(merged)
  const origins = generated.map((document) => ({ document, names: new OperationNames(document) }))
  let repaired = root
  for (const { node, path, owner } of links) {
    const origin = origins.find(({ document }) => valueAt(document, path))
    if (!origin) continue
    const written = asNode(valueAt(origin.document, path))
    if (names.hasAllOf(node) && !isDeepStrictEqual(node, written)) continue
    const followed = followedLink({ node: written, path, owner }, origin.names, names)
    if (followed && names.byId.has(followed.operationId)) {
      const value = { ...node, ...followed, ...('description' in node && { description: node.description }) }
      if (!isDeepStrictEqual(value, node)) repaired = applyEdit(repaired, { path, value })
      continue
    }
    const siblings = asNode(valueAt(merged, path.slice(0, -1)))
    delete siblings[path.at(-1)!]
    repaired = applyEdit(repaired, { path: Object.keys(siblings).length > 0 ? path : path.slice(0, -1) })
  }
  return repaired
}
