import { applyEdit } from '../../../shared/merge/structured-edit'
import { childOf, valueOf, type Node as TreeNode } from '../../../shared/merge/structured-tree'
import { asList, asNode, valueAt, type Node } from '../document/nodes'
import { operationsOf, type Operation } from '../document/operations'
import { References } from '../document/references'
import { componentOf, componentsOf, hasComponent, usedComponents } from './components'

/**
 * A merge by key knows nothing of references. This puts back each component that the result needs and
 * lacks, and takes out new ones that only deleted operations would have used.
 */
export function repairComponents(root: TreeNode, ours: Node, theirs: Node): TreeNode {
  const merged = asNode(valueOf(root))
  const [before, after] = [componentsOf(ours), componentsOf(merged)]
  // A reference that dangled before is the user's to mend: they may be half way through a renaming.
  const dangled = new Set(
    [...usedComponents(ours, () => undefined)].filter((reference) => !before.has(reference)),
  )
  const find = (path: readonly string[]): unknown =>
    valueAt(merged, path) ?? valueAt(ours, path) ?? valueAt(theirs, path)
  const kept = [...after].filter(([reference]) => before.has(reference)).map(([, part]) => part)
  const used = usedComponents([{ ...merged, components: undefined }, kept], find)

  let repaired = root
  for (const reference of used) {
    const path = componentOf(reference)!
    if (!hasComponent(merged, path) && !dangled.has(reference) && find(path) !== undefined)
      repaired = applyEdit(repaired, { path, value: find(path) })
  }
  for (const reference of after.keys()) {
    if (before.has(reference) || used.has(reference)) continue
    const path = componentOf(reference)!
    repaired = applyEdit(repaired, { path })
    for (const holder of [path.slice(0, 2), path.slice(0, 1)]) {
      const node = holder.reduce<TreeNode | undefined>((parent, key) => childOf(parent, key)?.node, repaired)
      if (node?.entries.length === 0 && valueAt(ours, holder) === undefined)
        repaired = applyEdit(repaired, { path: holder })
    }
  }
  return repaired
}

/** Takes out new tags that no operation has, since the operations that would have had them are the user's. */
export function withoutUnusedTags(root: TreeNode, ours: Node): TreeNode {
  const tags = childOf(root, 'tags')?.node
  const known = new Set(asList(ours.tags).map((tag) => asNode(tag).name))
  const names = (tags?.entries ?? []).map(({ node }) => childOf(node, 'name')?.node.scalar)
  if (names.every((name) => known.has(name))) return root
  const used = new Set<unknown>(asList(valueOf(tags!)).map((tag) => asNode(tag).parent))
  for (const { node } of operationsOf(new References(asNode(valueOf(root)))))
    for (const tag of asList(node.tags)) used.add(tag)
  const unused = [...names.keys()].filter((index) => !known.has(names[index]) && !used.has(names[index]))
  if (unused.length === names.length && !ours.tags) return applyEdit(root, { path: ['tags'] })
  return unused.reduceRight((rest, index) => applyEdit(rest, { path: ['tags', index] }), root)
}

/** Numbers the id of a new operation if one of the user's has it already. */
export function withDistinctOperationIds(root: TreeNode, ours: Node): TreeNode {
  const byPlace = (document: Node): Map<string, Operation> =>
    new Map(operationsOf(new References(document)).map((each) => [each.path.join(' '), each]))
  const [before, after] = [byPlace(ours), byPlace(asNode(valueOf(root)))]
  const isOld = ([place, { node }]: [string, Operation]): boolean =>
    before.get(place)?.node.operationId === node.operationId
  const taken = new Set([...after].filter(isOld).map(([, { node }]) => node.operationId))
  let repaired = root
  for (const [, { node, path }] of [...after].filter((entry) => !isOld(entry))) {
    let id = node.operationId
    for (let count = 2; id !== undefined && taken.has(id); count++) id = `${node.operationId}${count}`
    taken.add(id)
    if (id !== node.operationId) repaired = applyEdit(repaired, { path: [...path, 'operationId'], value: id })
  }
  return repaired
}
