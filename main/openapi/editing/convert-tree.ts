// Changes the OpenAPI version of a text, and keeps its comments, anchors and digits.
import { ExactNumber } from '../../../shared/exact-json'
import { isJson } from '../../../shared/json-text'
import { changedEntry, withEntries } from '../../../shared/merge/structured-edit'
import { frameOf, rewrite } from '../../../shared/merge/structured-text'
import {
  commentsIn,
  entriesByKey,
  NO_COMMENTS,
  sameValue,
  treeOf,
  type Entry,
  type Node as TreeNode,
  type Tree,
} from '../../../shared/merge/structured-tree'
import type { Problem } from '../../../shared/spec-problems'
import { convertDocument, convertFurther } from '../convert/convert'
import { fromSwagger } from '../convert/swagger/from-swagger'
import { asNode, isSwaggerDocument } from '../document/nodes'
import type { OpenApiVersion } from '../generate/versions'
import { entriesMeant, hasEntries, isMergeKey } from './merge-keys'
import { withMovedParts } from './move-tree'

/** Keys that say the same in different versions, besides a key and its `x-` form. */
const COUNTERPARTS = new Map([
  ['examples', 'example'],
  ['const', 'enum'],
  ['exclusiveMinimum', 'minimum'],
  ['exclusiveMaximum', 'maximum'],
  ['dataValue', 'value'],
  ['oneOf', 'anyOf'],
])

/** `bundle` is what the text means together with its other files, if the result is to include those. */
export function convertTree(
  tree: Tree,
  version: OpenApiVersion,
  bundle?: object,
): { tree: Tree; warnings: Problem[] } {
  const original = asNode(bundle ?? exactValueOf(tree.root))
  const upgraded = isSwaggerDocument(original) && fromSwagger(original)
  const start = upgraded
    ? rewrite(tree, withMovedParts(tree, treeOf(upgraded.document), upgraded.originOf))
    : tree
  const { document, warnings } = upgraded
    ? convertFurther(upgraded, version)
    : convertDocument(original, version)
  return { tree: rewrite(start, rewriteNode(start.root, treeOf(document), [])), warnings }
}

/** `tree`, changed as little as will make it mean what `converted` does. */
export function convertLike(tree: Tree, converted: Tree): Tree {
  return rewrite(tree, rewriteNode(tree.root, treeOf(exactValueOf(converted.root)), []))
}

/** Counted by lines, since a conversion may move a comment next to another. */
export function commentCount(tree: Tree): number {
  const { head, foot } = frameOf(tree)
  const lines = [head, ...commentsIn({ key: '', node: tree.root }), foot].join('\n').split('\n')
  return lines.filter((line) => /^\s*[#/]/.test(line)).length
}

function exactValueOf(node: TreeNode): unknown {
  if (node.kind === 'list') return node.entries.map((item) => exactValueOf(item.node))
  if (node.kind === 'map')
    return Object.fromEntries(entriesMeant(node).map((entry) => [entry.key, exactValueOf(entry.node)]))
  return node.spelling && isJson(node.spelling) ? new ExactNumber(node.spelling) : node.scalar
}

/** `node`, changed as little as will make it mean `target`. Comments that lose their place go to `strays`. */
function rewriteNode(node: TreeNode, target: TreeNode, strays: string[]): TreeNode {
  if (node.kind === target.kind && node.kind !== 'scalar') {
    // The comments inside an alias are those of its anchor.
    const entries = (node.kind === 'map' ? rewriteFields : rewriteItems)(
      node,
      target,
      node.alias ? [] : strays,
    )
    return hasEntries(node, entries) ? node : withEntries(node, entries)
  }
  if (node.kind === target.kind && Object.is(node.scalar, target.scalar)) return node
  // As between `example` and `examples`.
  if (target.kind === 'list' && target.entries.length === 1 && sameValue(node, target.entries[0]!.node))
    return { ...target, entries: [{ key: '', node }] }
  const [first, ...others] = node.entries
  if (node.kind === 'list' && first && sameValue(first.node, target)) {
    dropEntries([{ ...first, node: treeOf(null) }, ...others], strays)
    return first.node
  }
  dropEntries(node.alias ? [] : node.entries, strays)
  return { ...target, anchor: node.anchor }
}

function rewriteItems(node: TreeNode, target: TreeNode, strays: string[]): Entry[] {
  dropEntries(node.entries.slice(target.entries.length), strays)
  return target.entries.map((item, at) => (node.entries[at] ? rewriteEntry(node.entries[at], item) : item))
}

function rewriteFields(node: TreeNode, target: TreeNode, strays: string[]): Entry[] {
  const [old, wanted] = [entriesMeant(node), entriesByKey(target)]
  const oldKeys = new Set(old.map(({ key }) => key))
  const added = new Set(target.entries.filter(({ key }) => !oldKeys.has(key)))
  const entries: Entry[] = []
  for (const entry of old) {
    const next =
      wanted.get(entry.key) ?? [...added].find(({ key }) => meaningOf(key) === meaningOf(entry.key))
    if (!next) dropEntries([entry], strays)
    else entries.push(rewriteEntry(entry, next))
    added.delete(next!)
  }
  for (const entry of added) entries.push(entry)

  const mergeKey = node.entries.find(isMergeKey)
  if (!mergeKey) return entries
  const inherited = old.filter((entry) => !node.entries.includes(entry))
  // The merge key stays only if all that it brings is right as it is.
  if (!inherited.every((entry) => entries.includes(entry))) {
    dropEntries([{ ...mergeKey, node: treeOf(null) }], strays)
    return entries
  }
  const own = entries.filter((entry) => !inherited.includes(entry))
  own.splice(node.entries.indexOf(mergeKey), 0, mergeKey)
  return own
}

/** The comments on whatever is dropped from inside an entry go above it. */
function rewriteEntry(entry: Entry, target: Entry): Entry {
  const strays: string[] = []
  const node = rewriteNode(entry.node, target.node, strays)
  if (node === entry.node && target.key === entry.key) return entry
  const changed = changedEntry(entry, { key: target.key, node })
  if (strays.length === 0) return changed
  const comments = entry.comments ?? NO_COMMENTS
  return {
    ...changed,
    comments: { ...comments, above: [comments.above, ...strays].filter(Boolean).join('\n') },
  }
}

function dropEntries(entries: readonly Entry[], strays: string[]): void {
  for (const comment of entries.flatMap(commentsIn)) strays.push(comment)
}

function meaningOf(key: string): string {
  const bare = key.replace(/^x-/, '')
  return COUNTERPARTS.get(bare) ?? bare
}
