// The difference between two versions of a document, as the smallest edits to its tree.
import { isDeepStrictEqual } from 'node:util'
import { isObject } from '../../../shared/exact-json'
import { applyEdit, changedEntry, withEntries, type ValueEdit } from '../../../shared/merge/structured-edit'
import { childOf, treeOf, type KeyPath, type Node as TreeNode } from '../../../shared/merge/structured-tree'
import { fieldOf } from '../document/nodes'
import { valueKey } from '../schemas/variant'

export interface DocumentEdit extends ValueEdit {
  /** `add` is for a key that is new, or an item at `-`. `wrap` makes the schema there the first of an `anyOf`. */
  action: 'add' | 'change' | 'remove' | 'wrap'
}

/** Where authors put these keys. */
const COMES_BEFORE: [key: RegExp, others: string[]][] = [
  [/^parameters$/, ['requestBody', 'responses']],
  [/^requestBody$/, ['responses']],
  [/^\d{3}$/, ['default']],
]

/** In the order in which they apply. The order of keys and items is no difference. */
export function editsBetween(before: unknown, after: unknown, path: KeyPath = []): DocumentEdit[] {
  if (Array.isArray(before) && Array.isArray(after))
    return isDeepStrictEqual(before, after) ? [] : listEdits(before, after, path)
  if (!isObject(before) || !isObject(after))
    return isDeepStrictEqual(before, after) ? [] : [{ action: 'change', path, value: after }]
  if (Object.keys(after).join() === 'anyOf' && Array.isArray(after.anyOf) && isWrapped(before, after.anyOf))
    return [{ action: 'wrap', path }, ...editsBetween([before], after.anyOf, [...path, 'anyOf'])]
  const edits: DocumentEdit[] = []
  for (const [key, value] of Object.entries(after)) {
    if (!Object.hasOwn(before, key)) edits.push({ action: 'add', path: [...path, key], value })
    else if (before[key] !== value)
      for (const edit of editsBetween(before[key], value, [...path, key])) edits.push(edit)
  }
  for (const key of Object.keys(before))
    if (!Object.hasOwn(after, key)) edits.push({ action: 'remove', path: [...path, key] })
  return edits
}

function isWrapped(before: object, members: unknown[]): boolean {
  return Object.keys(before).join() !== 'anyOf' && members.length > 1 && Object.keys(before).length > 0
}

/** A parameter is known by its name, and a plain value by itself. Other items keep their positions. */
function listEdits(before: unknown[], after: unknown[], path: KeyPath): DocumentEdit[] {
  const keysOf = (items: unknown[]): string[] =>
    items.map((item, index) => {
      if (path.at(-1) !== 'parameters') return isObject(item) ? `at ${index}` : valueKey(item)
      return valueKey(['$ref', 'in', 'name'].map((key) => fieldOf(item, key) ?? null))
    })
  const [oldKeys, keys] = [keysOf(before), keysOf(after)]
  const [known, indexes] = [new Set(oldKeys), new Map(keys.map((key, index) => [key, index]))]
  const isKept = (index: number): boolean => indexes.has(oldKeys[index]!)
  return [
    ...before.flatMap((item, index) =>
      isKept(index) ? editsBetween(item, after[indexes.get(oldKeys[index]!)!], [...path, index]) : [],
    ),
    ...[...before.keys()]
      .filter((index) => !isKept(index))
      .reverse()
      .map((index): DocumentEdit => ({ action: 'remove', path: [...path, index] })),
    ...after.flatMap((value, index): DocumentEdit[] =>
      known.has(keys[index]!) ? [] : [{ action: 'add', path: [...path, '-'], value }],
    ),
  ]
}

export function applyDocumentEdit(root: TreeNode, edit: DocumentEdit): TreeNode {
  const { action, path } = edit
  if (action === 'wrap') return changeAt(root, path, wrapped)
  const edited = applyEdit(root, edit)
  const others = action === 'add' && COMES_BEFORE.find(([key]) => key.test(String(path.at(-1))))?.[1]
  if (!others || path.at(-2) === 'properties') return edited
  return changeAt(edited, path.slice(0, -1), (node) => {
    const place = node.entries.findIndex(({ key }) => others.includes(key))
    const [last, rest] = [node.entries.at(-1)!, node.entries.slice(0, -1)]
    if (place < 0 || last.key !== path.at(-1)) return node
    return withEntries(node, [...rest.slice(0, place), last, ...rest.slice(place)])
  })
}

/** The schema keeps its comments. */
function wrapped(schema: TreeNode): TreeNode {
  const members = { ...treeOf([]), entries: [{ key: '', node: schema }] }
  return { ...treeOf({}), entries: [{ key: 'anyOf', node: members }] }
}

function changeAt(node: TreeNode, [step, ...rest]: KeyPath, change: (node: TreeNode) => TreeNode): TreeNode {
  if (step === undefined) return change(node)
  const old = childOf(node, step)
  const inner = old && changeAt(old.node, rest, change)
  if (!inner || inner === old.node) return node
  return withEntries(
    node,
    node.entries.map((entry) => (entry === old ? changedEntry(old, { node: inner }) : entry)),
  )
}
