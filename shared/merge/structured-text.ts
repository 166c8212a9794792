// From a changed tree back to text.
import { isErrorOfKind, WharfError } from '../errors'
import { lineEndAt, lineStartAt } from '../text-places'
import { readTree } from './structured-read'
import { defaultStyle, styleOf } from './structured-style'
import { fingerprint, sameValue, type Entry, type Format, type Node, type Tree } from './structured-tree'
import { TreeWriter } from './structured-write'

/** What stands before and after a document's value: comments, directives and the final line break. */
export interface Frame {
  head: string
  foot: string
}

export function frameOf({ text, root }: Tree): Frame {
  const { start, end, isBlock } = root.place!
  const lineStart = lineStartAt(text, start)
  const isIndented = isBlock && root.kind !== 'scalar'
  return {
    head: text.slice(0, isIndented ? lineStart : start),
    foot: text.slice(isIndented ? lineEndAt(text, end) : end),
  }
}

/**
 * Writes `root`, a changed copy of the root of `original`, so that only the changed lines differ.
 * Parts of `donor` keep their layout too, if it is in the same style. The result is read back and checked.
 */
export function rewrite(original: Tree, root: Node, donor?: Tree, { head, foot } = frameOf(original)): Tree {
  if (root === original.root) {
    const old = frameOf(original)
    if (head === old.head && foot === old.foot) return original
  }
  const style = styleOf(original, original.root)
  const isSameStyle = donor && JSON.stringify(styleOf(donor, donor.root)) === JSON.stringify(style)
  const { start, isBlock } = original.root.place!
  const indent = isBlock ? /^ */.exec(original.text.slice(lineStartAt(original.text, start), start))![0] : ''
  const written =
    readIf(
      head + new TreeWriter(style, isSameStyle ? [original, donor] : [original]).write(root, indent) + foot,
      root,
    ) ??
    // Some layouts do not survive a change of neighbours. Values and comments matter more than they do.
    readIf(`${head.replace(/[^\n]+$/, '$&\n')}${new TreeWriter(style).write(root)}${foot}`, root)
  if (!written) throw new WharfError('unsupported', 'its layout cannot be changed safely')
  return written
}

function readIf(text: string, wanted: Node): Tree | undefined {
  try {
    const tree = readTree(text)
    // The first test is stricter, and much quicker.
    const isRight = sameValue(tree.root, wanted) || fingerprint(tree.root) === fingerprint(wanted)
    return isRight ? tree : undefined
  } catch (thrown) {
    if (isErrorOfKind(thrown, 'bad-input') || isErrorOfKind(thrown, 'unsupported')) return undefined
    throw thrown
  }
}

/** A whole document in the usual layout of `format`, with keys in the same order. */
export function textOf(root: Node, format: Format): string {
  return `${new TreeWriter(defaultStyle(format)).write(root)}\n`
}

/** An entry by itself, to be shown. */
export function snippetOf(entry: Entry, format: Format): string {
  if (entry.key === '') return textOf(entry.node, format).trimEnd()
  if (format === 'json') return `${JSON.stringify(entry.key)}: ${textOf(entry.node, format).trimEnd()}`
  return textOf({ kind: 'map', entries: [entry] }, format).trimEnd()
}
