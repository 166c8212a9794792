// Changes to a tree that `rewrite` can turn into changes of single lines.
import { WharfError } from '../errors'
import { mergeTrees } from './structured-merge'
import { childOf, treeOf, valueOf, type Entry, type KeyPath, type Node } from './structured-tree'

/** Sets the value at `path`, making what leads to it, or removes it. A last step of `-` appends to a list. */
export interface ValueEdit {
  path: KeyPath
  value?: unknown
}

export function withEntries(node: Node, entries: readonly Entry[]): Node {
  return { ...node, entries, place: undefined, origin: node.origin ?? node }
}

export function changedEntry(entry: Entry, change: Partial<Pick<Entry, 'key' | 'node'>>): Entry {
  return {
    key: entry.key,
    node: entry.node,
    comments: entry.comments,
    ...change,
    origin: entry.origin ?? entry,
  }
}

/** A node that means `value`, and keeps the comments and order of `node` wherever they still apply. */
function withValue(node: Node, value: unknown): Node {
  return mergeTrees(treeOf(valueOf(node)), node, treeOf(value), { keepOrder: true, settle: () => 'theirs' })
}

export function applyEdit(node: Node | undefined, { path, value }: ValueEdit): Node {
  const [step, ...rest] = path
  if (step === undefined) return node ? withValue(node, value) : treeOf(value)
  const isIndex = step === '-' || typeof step === 'number'
  if (!node || node.scalar === null) node = treeOf(isIndex ? [] : {})
  if (node.kind === 'scalar')
    throw new WharfError('conflict', `There is a plain value where “${step}” should go.`)
  const old = childOf(node, step)
  if (value === undefined && !old) return node
  if (value === undefined && rest.length === 0)
    return withEntries(
      node,
      node.entries.filter((entry) => entry !== old),
    )
  const inner = applyEdit(old?.node, { path: rest, value })
  if (!old)
    return withEntries(node, [...node.entries, { key: node.kind === 'map' ? String(step) : '', node: inner }])
  return withEntries(
    node,
    node.entries.map((entry) => (entry === old ? changedEntry(old, { node: inner }) : entry)),
  )
}

/** Lets `change` replace each entry, innermost first. `path` ends with the entry's own key or index. */
export function mapEntries(
  node: Node,
  change: (entry: Entry, path: KeyPath) => Entry,
  path: KeyPath = [],
): Node {
  const entries = node.entries.map((entry, index) => {
    const inside = [...path, node.kind === 'list' ? index : entry.key]
    const inner = mapEntries(entry.node, change, inside)
    return change(inner === entry.node ? entry : changedEntry(entry, { node: inner }), inside)
  })
  return entries.every((entry, index) => entry === node.entries[index]) ? node : withEntries(node, entries)
}
