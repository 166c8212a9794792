// A three-way merge of JSON or YAML by key, which keeps comments, order and layout.
import { toWharfError, WharfError } from '../errors'
import { positionFinder } from '../text-places'
import { mergeCommentText, mergeTrees, type Side, type TreeClash } from './structured-merge'
import { likeOriginal, readTree } from './structured-read'
import { frameOf, rewrite, snippetOf, type Frame } from './structured-text'
import { entriesAlong, NO_ENTRIES, type Entry, type Tree } from './structured-tree'

export type { Side }

/** A place that both sides changed, differently. */
export interface Clash {
  /** The same in every merge of the same three texts. */
  id: string
  /** Keys, and for an item of a list its name or position. */
  path: string[]
  /** In the merged text. Where the place is gone, that of what held it. */
  line: number
  /** What each side has there, as text. Absent if it has nothing. */
  base?: string
  ours?: string
  theirs?: string
}

interface StructuredMerge {
  /** `ours` with only the changed lines rewritten. It keeps ours at every clash without a choice. */
  text: string
  /** All of them, with a choice or not. */
  clashes: Clash[]
}

/**
 * Maps merge by key. Lists merge by what their items are: a parameter by its name and place, a value of
 * `required` or `enum` by itself, and others by aligning them with the base. An empty `base` means that
 * there is none. Fails with a `WharfError` if a side is not one well-formed document.
 */
export function mergeStructured(
  texts: { base: string; ours: string; theirs: string },
  { choices = {} }: { choices?: Readonly<Record<string, Side>> } = {},
): StructuredMerge {
  const [ours, theirs] = [readSide(texts.ours, 'Our version'), readSide(texts.theirs, 'Their version')]
  const base = texts.base.trim() ? readSide(texts.base, 'The common version') : undefined
  if (texts.ours === texts.base && ours.format === theirs.format) return { text: texts.theirs, clashes: [] }

  const clashes: TreeClash[] = []
  const root = mergeTrees(
    base?.root ?? { kind: ours.root.kind, entries: NO_ENTRIES },
    ours.root,
    theirs.root,
    {
      settle(clash) {
        clashes.push(clash)
        return choices[clash.id]
      },
    },
  )
  const merged = rewrite(ours, root, theirs, mergeFrames(base, ours, theirs))
  return {
    text: merged === ours ? texts.ours : likeOriginal(merged.text, texts.ours),
    clashes: describeClashes(clashes, merged),
  }
}

export function describeClashes(clashes: readonly TreeClash[], merged: Tree): Clash[] {
  if (clashes.length === 0) return []
  const positionAt = positionFinder(merged.text)
  const shown = (entry?: Entry): string | undefined => entry && snippetOf(entry, merged.format)
  return clashes.map(({ id, path, at, base, ours, theirs }) => ({
    id,
    path,
    line: positionAt(entriesAlong(merged.root, at).at(-1)?.place!.start ?? 0).line,
    base: shown(base),
    ours: shown(ours),
    theirs: shown(theirs),
  }))
}

function readSide(text: string, name: string): Tree {
  try {
    return readTree(text)
  } catch (thrown) {
    const { kind, message } = toWharfError(thrown)
    throw new WharfError(kind, `${name} cannot be merged by key: ${message}`, { cause: thrown })
  }
}

function mergeFrames(base: Tree | undefined, ours: Tree, theirs: Tree): Frame {
  const mine = frameOf(ours)
  if (ours.format !== theirs.format) return mine
  const [before, yours] = [
    base?.format === ours.format ? frameOf(base) : { head: '', foot: '\n' },
    frameOf(theirs),
  ]
  const endLine = (text: string): string => (text === '' || /\s$/.test(text) ? text : `${text}\n`)
  const foot = mergeCommentText(before.foot.slice(1), mine.foot.slice(1), yours.foot.slice(1), '\n')
  const isPlain = [mine, before, yours].every((frame) => frame.foot.startsWith('\n'))
  return {
    head: endLine(mergeCommentText(before.head, mine.head, yours.head, '\n')),
    foot: isPlain ? `\n${endLine(foot)}` : mine.foot,
  }
}
