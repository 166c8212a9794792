// The three-way merge itself, on trees.
import { identify, type Identified } from './structured-identity'
import { commentsIn, NO_COMMENTS, NO_ENTRIES, sameComments, sameValue, sameWriting } from './structured-tree'
import type { Comments, Entry, KeyPath, Node } from './structured-tree'

export type Side = 'ours' | 'theirs'

/** A place that both sides changed, differently. A side that removed it, or never had it, is absent. */
export interface TreeClash {
  id: string
  /** Keys, and for an item of a list its name or its position in the base. */
  path: string[]
  /** The same place in the merged tree, with items by their index. */
  at: KeyPath
  base?: Entry
  ours?: Entry
  theirs?: Entry
}

interface MergeRules {
  /** Settles a clash. One that is not settled keeps ours. */
  settle?(clash: TreeClash): Side | undefined
  /** The ids of places that stay as ours has them, whatever theirs did. */
  frozen?: ReadonlySet<string>
  /** Ignores a change of order on their side. */
  keepOrder?: boolean
  /** Whether three maps must be chosen between whole, rather than merged by key. */
  isIndivisible?(base: Node, ours: Node, theirs: Node, path: readonly string[]): boolean
}

type Where = Pick<TreeClash, 'path' | 'at'>

/** The result shares every part of `ours` that did not change, and is `ours` itself if none did. */
export function mergeTrees(base: Node, ours: Node, theirs: Node, rules: MergeRules = {}): Node {
  const [baseEntry, ourEntry, theirEntry] = [base, ours, theirs].map((node) => ({ key: '', node }))
  return mergeEntries(baseEntry, ourEntry, theirEntry, { path: [], at: [] }, rules)!.node
}

function mergeEntries(
  base: Entry | undefined,
  ours: Entry | undefined,
  theirs: Entry | undefined,
  where: Where,
  rules: MergeRules,
): Entry | undefined {
  if (base && theirs ? sameWriting(base, theirs) : !base && !theirs) return ours
  const id = JSON.stringify(where.path)
  if (rules.frozen?.has(id)) return ours
  const prefersTheirs = (): boolean => rules.settle?.({ id, ...where, base, ours, theirs }) === 'theirs'

  if (!ours || !theirs) {
    const remaining = ours ?? theirs
    if (!base || !remaining) return remaining
    if (!isEdited(base, remaining)) return undefined
    return prefersTheirs() ? theirs : ours
  }
  let { node } = ours
  const isWhole =
    base && ours.node.kind === 'map' && rules.isIndivisible?.(base.node, ours.node, theirs.node, where.path)
  if (!isWhole && areAlike(ours.node, theirs.node) && (!base || areAlike(base.node, ours.node))) {
    const before = base?.node ?? { kind: node.kind, entries: NO_ENTRIES }
    node = mergeCollections(ours.key, before, ours.node, theirs.node, where, rules)
  } else if (!sameValue(ours.node, theirs.node) && !(base && sameValue(base.node, theirs.node))) {
    const isUnedited = base && !isEdited({ key: '', node: base.node }, { key: '', node: ours.node })
    if (isUnedited || prefersTheirs())
      node = { ...theirs.node, anchor: ours.node.anchor ?? theirs.node.anchor }
  } else if (base && isOnlyRequoted(base.node, ours.node, theirs.node)) {
    node = { ...theirs.node, anchor: ours.node.anchor ?? theirs.node.anchor }
  }
  const comments = mergeComments(base?.comments, ours.comments, theirs.comments)
  if (node === ours.node && comments === ours.comments) return ours
  return { key: ours.key, node, comments, origin: ours.origin ?? ours }
}

function areAlike(a: Node, b: Node): boolean {
  return a.kind !== 'scalar' && a.kind === b.kind && a.tag === b.tag
}

/** To a reader of YAML 1.1, turning `no` into `"no"` changes the value. */
function isOnlyRequoted(base: Node, ours: Node, theirs: Node): boolean {
  return ours.isBare === base.isBare && theirs.isBare !== base.isBare && sameValue(ours, theirs)
}

/** Whether removing `changed` would lose work. A new comment is work too. */
function isEdited(base: Entry, changed: Entry): boolean {
  if (!sameValue(base.node, changed.node)) return true
  const known = new Set(commentsIn(base))
  return commentsIn(changed).some((comment) => !known.has(comment))
}

function mergeCollections(
  key: string,
  base: Node,
  ours: Node,
  theirs: Node,
  where: Where,
  rules: MergeRules,
): Node {
  const [before, mine, yours] = identify(key, base, ours, theirs)
  const followsTheirs = !rules.keepOrder && keepsOrder(mine, before) && !keepsOrder(yours, before)
  const entries: Entry[] = []
  for (const name of followsTheirs ? interleave(yours, mine) : interleave(mine, yours)) {
    const inside = {
      path: [...where.path, name],
      at: [...where.at, ours.kind === 'map' ? name : entries.length],
    }
    const merged = mergeEntries(before.get(name), mine.get(name), yours.get(name), inside, rules)
    if (merged) entries.push(merged)
  }
  if (
    entries.length === ours.entries.length &&
    entries.every((entry, index) => entry === ours.entries[index])
  )
    return ours
  return { ...ours, entries, place: undefined, origin: ours.origin ?? ours }
}

function keepsOrder(side: Identified, base: Identified): boolean {
  const expected = [...base.keys()].filter((name) => side.has(name))
  return [...side.keys()].filter((name) => base.has(name)).every((name, index) => name === expected[index])
}

/** The names of `first` in order. One that only `second` has follows its neighbour there, and any new in `first`. */
function interleave(first: Identified, second: Identified): string[] {
  const followers = new Map<string | undefined, string[]>([[undefined, []]])
  let neighbour: string | undefined
  for (const name of second.keys()) {
    if (first.has(name)) followers.set((neighbour = name), [])
    else followers.get(neighbour)!.push(name)
  }
  const names: string[][] = []
  let waiting = followers.get(undefined)!
  for (const name of first.keys()) {
    if (second.has(name)) {
      names.push(waiting)
      waiting = followers.get(name)!
    }
    names.push([name])
  }
  return [...names, waiting].flat()
}

function mergeComments(base = NO_COMMENTS, ours?: Comments, theirs = NO_COMMENTS): Comments | undefined {
  const mine = ours ?? NO_COMMENTS
  const merged = {
    above: mergeCommentText(base.above, mine.above, theirs.above, '\n'),
    beside: mergeCommentText(base.beside, mine.beside, theirs.beside, ' '),
    below: mergeCommentText(base.below, mine.below, theirs.below, '\n'),
  }
  return sameComments(merged, mine) ? ours : merged
}

/** Comments never clash: where both sides wrote, both stay. */
export function mergeCommentText(base: string, ours: string, theirs: string, separator: string): string {
  if (theirs === base || theirs === ours) return ours
  if (ours === base) return theirs
  const known = new Set([...base.split('\n'), ...ours.split('\n')])
  const added = theirs.split('\n').filter((line) => !known.has(line))
  return (
    [ours.replace(/\n$/, ''), ...added].filter(Boolean).join(separator) + (ours.endsWith('\n') ? '\n' : '')
  )
}
