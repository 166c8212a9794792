// YAML's merge key, `<<`, brings the fields of other maps into one. A tree holds it as an ordinary key.
import { changedEntry, withEntries } from '../../../shared/merge/structured-edit'
import type { Entry, Node as TreeNode } from '../../../shared/merge/structured-tree'

export function isMergeKey({ key, node, place }: Entry): boolean {
  if (key !== '<<' || place?.source.text[place.key.start] !== '<') return false
  return sourcesOf(node).every(({ kind }) => kind === 'map')
}

/** The entries of a map, with what its merge key brings in the place of that key. */
export function entriesMeant({ entries }: TreeNode): readonly Entry[] {
  if (!entries.some(isMergeKey)) return entries
  const taken = new Set(entries.map(({ key }) => key))
  // The map's own fields win, and then those of the earlier source.
  const isFirst = ({ key }: Entry): boolean => !taken.has(key) && Boolean(taken.add(key))
  return entries.flatMap((entry) =>
    isMergeKey(entry)
      ? sourcesOf(entry.node)
          .flatMap(entriesMeant)
          .filter(isFirst)
          .map(({ key, node }) => ({ key, node }))
      : entry,
  )
}

/** The tree as a reader of the description sees it. */
export function withoutMergeKeys(node: TreeNode): TreeNode {
  if (node.kind === 'scalar') return node
  const entries = entriesMeant(node).map((entry) => {
    const inner = withoutMergeKeys(entry.node)
    return inner === entry.node ? entry : changedEntry(entry, { node: inner })
  })
  return hasEntries(node, entries) ? node : withEntries(node, entries)
}

export function hasEntries(node: TreeNode, entries: readonly Entry[]): boolean {
  return entries.length === node.entries.length && entries.every((entry, at) => entry === node.entries[at])
}

function sourcesOf(node: TreeNode): TreeNode[] {
  return node.kind === 'list' ? node.entries.map((item) => item.node) : [node]
}
