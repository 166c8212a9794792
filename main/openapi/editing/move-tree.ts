import { changedEntry, withEntries } from '../../../shared/merge/structured-edit'
import {
  commentsIn,
  NO_COMMENTS,
  sameValue,
  type Entry,
  type Node,
  type Tree,
} from '../../../shared/merge/structured-tree'
import type { DocumentPath } from '../../../shared/spec-problems'
import { entryOf } from '../../inference/collections'

/**
 * `target`, made of the parts of `source` that moved into it, with their comments and layout. A comment whose
 * entry is gone goes above the entry that held it.
 */
export function withMovedParts(
  source: Tree,
  target: Node,
  originOf: (path: DocumentPath) => DocumentPath,
): Node {
  const indexes = new Map<Node, Map<string, Entry>>()
  const childOf = (node: Node, step: string | number): Entry | undefined =>
    node.kind === 'list'
      ? node.entries[Number(step)]
      : entryOf(indexes, node, () => new Map(node.entries.map((entry) => [entry.key, entry]))).get(
          String(step),
        )
  const sourceAt = (path: DocumentPath): Entry | undefined =>
    path.reduce<Entry | undefined>((entry, step) => entry && childOf(entry.node, step), {
      key: '',
      node: source.root,
    })
  const heirs = new Map<Entry, Entry>()
  const keptWhole = new Set<Entry>()

  const rebuild = (node: Node, old: Node | undefined, path: DocumentPath): Node => {
    if (node.kind === 'scalar') return node
    const entries = node.entries.map((entry, index) =>
      place(entry, [...path, node.kind === 'list' ? index : entry.key]),
    )
    // An alias could come to stand before its anchor, so a text with aliases keeps only its comments.
    return old?.kind === node.kind && !source.hasAliases ? withEntries(old, entries) : { ...node, entries }
  }
  const place = (entry: Entry, path: DocumentPath): Entry => {
    const old = sourceAt(originOf(path))
    if (!old || heirs.has(old)) return { key: entry.key, node: rebuild(entry.node, undefined, path) }
    const heir: Entry = changedEntry(old, { key: entry.key })
    heirs.set(old, heir)
    if (!source.hasAliases && sameValue(old.node, entry.node)) keptWhole.add(old)
    else heir.node = rebuild(entry.node, old.node, path)
    if (source.hasAliases || (old.key === '') !== (entry.key === '')) delete heir.origin
    return heir
  }
  const rescueComments = (entry: Entry, holder: Entry | undefined): void => {
    const heir = heirs.get(entry)
    const own = heir ? [] : commentsIn({ ...entry, node: { kind: 'scalar', entries: [] } })
    if (holder && own.length > 0) {
      const comments = holder.comments ?? NO_COMMENTS
      holder.comments = { ...comments, above: [comments.above, ...own].filter(Boolean).join('\n') }
    }
    if (!keptWhole.has(entry) && !entry.node.alias)
      for (const inner of entry.node.entries) rescueComments(inner, heir ?? holder)
  }

  const root = rebuild(target, source.root, [])
  for (const entry of source.root.entries) rescueComments(entry, undefined)
  return root
}
