import { ExactNumber } from '../../../shared/exact-json'
import { sameComments, type Node as TreeNode } from '../../../shared/merge/structured-tree'
import { fieldOf } from '../document/nodes'
import { hasOwnParts } from './own-parts'

/** Tells whether an object of the user's description holds any work of theirs. */
export type IsEdited = (part: unknown) => boolean

/**
 * `ours` is the value of `root`. A comment counts as an edit, and so does what `base` marks as the user's own.
 * A change of order does not.
 */
export function editedParts(root: TreeNode, ours: unknown, generated: unknown, base: unknown): IsEdited {
  const edited = new Set<unknown>()
  const visit = (
    node: TreeNode,
    value: unknown,
    before: unknown,
    marked: unknown,
    hasComment: boolean,
  ): boolean => {
    if (node.kind === 'scalar')
      return hasComment || value !== (before instanceof ExactNumber ? Number(before.text) : before)
    let differs =
      hasComment ||
      hasOwnParts(marked) ||
      typeof before !== 'object' ||
      Object.keys(before ?? {}).length !== node.entries.length
    for (const [index, entry] of node.entries.entries()) {
      const key = node.kind === 'list' ? index : entry.key
      if (
        visit(
          entry.node,
          fieldOf(value, key),
          fieldOf(before, key),
          fieldOf(marked, key),
          !sameComments(entry.comments),
        )
      )
        differs = true
    }
    if (differs) edited.add(value)
    return differs
  }
  visit(root, ours, generated, base, false)
  return (part) => edited.has(part)
}
