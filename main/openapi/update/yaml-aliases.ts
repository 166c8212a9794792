// An edit to what a YAML alias stands for is made at its anchor, so that the alias stays and follows.
import { changedEntry, withEntries } from '../../../shared/merge/structured-edit'
import type { KeyPath, Node as TreeNode, Tree } from '../../../shared/merge/structured-tree'
import { entriesMeant, hasEntries, isMergeKey } from '../editing/merge-keys'

export class Aliases {
  /** For the place of each alias, and of each field that a merge key brings, where its value is written. */
  readonly #targets = new Map<string, { path: KeyPath; isMerged: boolean }>()
  readonly #anchors = new Map<string, KeyPath>()

  constructor({ root, hasAliases }: Tree) {
    if (hasAliases) this.#visit(root, [])
  }

  /** With `isReplaced`, an alias at the very end of the path is itself what is meant. */
  resolve(path: KeyPath, isReplaced: boolean = false): KeyPath {
    if (this.#targets.size === 0) return path
    return path.reduce<KeyPath>((start, key, index) => {
      let place: KeyPath = [...start, key]
      const stopsAtAlias = isReplaced && index === path.length - 1
      for (let target; (target = this.#targets.get(place.join('\n'))) && (target.isMerged || !stopsAtAlias);)
        place = target.path
      return place
    }, [])
  }

  #visit(node: TreeNode, path: KeyPath): void {
    if (node.alias)
      return void this.#targets.set(path.join('\n'), {
        path: this.#anchors.get(node.alias)!,
        isMerged: false,
      })
    if (node.anchor) this.#anchors.set(node.anchor, path)
    node.entries.forEach((entry, index) =>
      this.#visit(entry.node, [...path, node.kind === 'list' ? index : entry.key]),
    )
    const merged = node.entries.find(isMergeKey)?.node
    if (!merged) return
    const taken = new Set(node.entries.map(({ key }) => key))
    const isList = merged.kind === 'list'
    for (const [index, source] of (isList ? merged.entries.map((item) => item.node) : [merged]).entries())
      for (const { key } of entriesMeant(source)) {
        if (taken.size === taken.add(key).size) continue
        const written = this.resolve([...path, '<<', ...(isList ? [index] : []), key], true)
        this.#targets.set([...path, key].join('\n'), { path: written, isMerged: true })
      }
  }
}

/** Gives each alias the value that its anchor has by now. */
export function withAliasesFollowing(node: TreeNode, anchors: Map<string, TreeNode> = new Map()): TreeNode {
  if (node.alias) {
    const { kind, entries, scalar, spelling } = anchors.get(node.alias) ?? node
    return entries === node.entries && scalar === node.scalar
      ? node
      : { ...node, kind, entries, scalar, spelling }
  }
  const entries = node.entries.map((entry) => {
    const inner = withAliasesFollowing(entry.node, anchors)
    return inner === entry.node ? entry : changedEntry(entry, { node: inner })
  })
  const followed = hasEntries(node, entries) ? node : withEntries(node, entries)
  if (node.anchor) anchors.set(node.anchor, followed)
  return followed
}
