// The outline as a tree: groups, the segments that paths share, and then operations and components.
import type { OutlineItem } from '../../shared/calls/spec'
import type { TreeNode, TreeRow } from '../ui/tree'
import { wordFilter } from '../ui/word-filter'

type OutlineNode = TreeNode<OutlineItem>
export type OutlineRow = TreeRow<OutlineItem>

export function outlineTree(items: readonly OutlineItem[]): OutlineNode[] {
  const root: OutlineNode = { id: '', label: '', children: [], count: 0 }
  const branches = new Map<string, OutlineNode>()
  for (const item of items) {
    let parent = root
    for (const label of branchLabels(item)) {
      const id = `${parent.id}\n${label}`
      if (!branches.has(id)) {
        branches.set(id, { id, label, children: [], count: 0 })
        parent.children.push(branches.get(id)!)
      }
      parent = branches.get(id)!
      parent.count++
    }
    const label = item.method ? '' : item.label
    parent.children.push({ id: JSON.stringify(item.path), label, item, children: [], count: 0 })
  }
  return root.children.map((group) => ({ ...group, children: group.children.map(compacted) }))
}

/** The ids of the branches above an item. Some may have been joined with the one below. */
export function branchesAbove(item: OutlineItem): string[] {
  return branchLabels(item).map((_label, index, labels) => `\n${labels.slice(0, index + 1).join('\n')}`)
}

function branchLabels({ group, method, label }: OutlineItem): string[] {
  return method ? [group, ...label.split(/(?=\/)/)] : [group]
}

/** A segment with one thing below it shares that thing's row. A path's operations come before longer paths. */
function compacted(node: OutlineNode): OutlineNode {
  const isOwn = (child: OutlineNode): number => Number(child.item !== undefined)
  const children = [...node.children].sort((a, b) => isOwn(b) - isOwn(a)).map(compacted)
  return children.length === 1
    ? { ...children[0]!, label: node.label + children[0]!.label }
    : { ...node, children }
}

export function matchingItems(items: readonly OutlineItem[], filter: string): OutlineItem[] {
  const hasWords = wordFilter(filter)
  return items.filter(({ method = '', group, label, summary = '' }) =>
    hasWords(`${method} ${group} ${label} ${summary}`),
  )
}
