// A tree as the rows of a `DataGrid`.
import type { KeyboardEvent } from 'react'

export interface TreeNode<Item> {
  /** Unique in the tree, and the same when the tree is made again. */
  id: string
  label: string
  /** Only a leaf has one. */
  item?: Item
  children: TreeNode<Item>[]
  /** Of the items below it. */
  count: number
}

export interface TreeRow<Item> {
  node: TreeNode<Item>
  parent?: TreeRow<Item>
  /** From 1. */
  level: number
  isExpanded: boolean
}

export function visibleRows<Item>(
  nodes: readonly TreeNode<Item>[],
  isExpanded: (node: TreeNode<Item>, level: number) => boolean,
  parent?: TreeRow<Item>,
): TreeRow<Item>[] {
  const level = (parent?.level ?? 0) + 1
  return nodes.flatMap((node) => {
    const row = { node, parent, level, isExpanded: !node.item && isExpanded(node, level) }
    return row.isExpanded ? [row, ...visibleRows(node.children, isExpanded, row)] : [row]
  })
}

/** The right arrow opens the branch at `index` and then goes into it. The left one closes it, and then goes up. */
export function followArrow<Item>(
  event: KeyboardEvent,
  rows: readonly TreeRow<Item>[],
  index: number,
  { toggle, activate }: Record<'toggle' | 'activate', (row: TreeRow<Item>) => void>,
): void {
  const row = rows[index]
  if (!row || !['ArrowLeft', 'ArrowRight'].includes(event.key)) return
  event.preventDefault()
  const opens = event.key === 'ArrowRight'
  if (!row.node.item && row.isExpanded !== opens) toggle(row)
  else if (opens && row.isExpanded) activate(rows[index + 1]!)
  else if (!opens && row.parent) activate(row.parent)
}
