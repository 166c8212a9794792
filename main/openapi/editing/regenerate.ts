// Brings what traffic has taught into a description that the user has edited or written.
import { mergeTrees, type Side, type TreeClash } from '../../../shared/merge/structured-merge'
import { rewrite } from '../../../shared/merge/structured-text'
import { sameValue, treeOf, valueOf, type Tree } from '../../../shared/merge/structured-tree'
import { asNode, copyOf, type Node } from '../document/nodes'
import { align, type Lineage } from './align'
import { alignMembers, restoreMemberNames } from './align-members'
import { assumeBase } from './assume-base'
import { changesForm, obviousSide } from './clash-rules'
import { forgetOwnParts, markOwnParts } from './own-parts'
import { repairComponents, withDistinctOperationIds, withoutUnusedTags } from './repair'
import { repairLinks } from './repair-links'
import { isRespelt } from './respelt'
import { unplacedFields, type UnplacedFields } from './unplaced-fields'

export interface Regenerated {
  tree: Tree
  lineage: Lineage
  /** With a choice or not. One without keeps the user's side, and comes up again in the next merge. */
  clashes: TreeClash[]
  unplaced?: UnplacedFields
}

const COMPOSITION = /\b(?:all|any|one)Of\b/

export function regenerate(
  text: Tree,
  lineage: Lineage,
  generated: Node,
  choose: (clashId: string) => Side | undefined = () => undefined,
): Regenerated {
  const { ours, root, base, theirs, ownPaths } = align(text, lineage, generated)
  const renames = alignMembers(base, ours, theirs)
  const [markedBase, news] = [copyOf(base), copyOf(theirs)]
  forgetOwnParts(base, ours, theirs)
  assumeBase(base, ours, news)

  const clashes: TreeClash[] = []
  const baseTree = treeOf(base)
  const merged = mergeTrees(baseTree, root, treeOf(news), {
    keepOrder: true,
    isIndivisible: changesForm,
    settle(clash) {
      const side = obviousSide(clash)
      if (side) return side
      if (isRespelt(base, theirs, clash.path)) return 'ours'
      clashes.push(clash)
      return choose(clash.id)
    },
  })
  const frozen = new Set(clashes.map(({ id }) => id).filter((id) => !choose(id)))
  const nextBase =
    frozen.size > 0 ? asNode(valueOf(mergeTrees(baseTree, baseTree, treeOf(theirs), { frozen }))) : theirs
  const distinct = withDistinctOperationIds(
    withoutUnusedTags(repairComponents(merged, ours, theirs), ours),
    ours,
  )
  const repaired = repairLinks(distinct, [theirs, base])
  const tree = sameValue(repaired, text.root) ? text : rewrite(text, repaired)
  const unplaced = COMPOSITION.test(tree.text)
    ? unplacedFields(markedBase, ours, theirs, () => asNode(valueOf(tree.root)))
    : undefined
  markOwnParts(nextBase, markedBase, ours)
  restoreMemberNames(nextBase, renames)
  return { tree, lineage: { generated, base: nextBase, ownPaths: [...ownPaths] }, clashes, unplaced }
}
