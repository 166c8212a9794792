// JSON and YAML as one kind of tree, which remembers its comments and where each part was written.
import { ExactNumber, isObject } from '../exact-json'

export type Format = 'yaml' | 'json'
export type KeyPath = readonly (string | number)[]

export interface Span {
  start: number
  end: number
}

export interface Source {
  /** Its lines end in `\n`, the last one too. */
  text: string
  format: Format
  hasAliases: boolean
}

export interface Tree extends Source {
  root: Node
}

export interface Node {
  kind: 'scalar' | 'map' | 'list'
  scalar?: string | number | boolean | null
  /** How a number was written, where that says more than its value: `1.10`, or twenty digits. */
  spelling?: string
  /** A YAML string that was left unquoted, though other readers may take it for more: `yes`, or a date. */
  isBare?: boolean
  entries: readonly Entry[]
  tag?: string
  anchor?: string
  /** The name after `*`. The rest of the node is that of its anchor. */
  alias?: string
  /** Absent from a value that was made rather than read. It leaves out an anchor or tag. */
  place?: Span & { source: Source; isBlock: boolean }
  /** The collection that this is a changed copy of. */
  origin?: Node
}

/** A member of a map, or an item of a list, whose key is empty. */
export interface Entry {
  key: string
  node: Node
  comments?: Comments
  place?: EntryPlace
  /** The entry that this is a changed copy of. */
  origin?: Entry
}

/** Each is whole lines without their indentation, or empty. */
export interface Comments {
  above: string
  beside: string
  /** After the entry, and indented further than it. */
  below: string
}

export interface EntryPlace extends Span {
  source: Source
  /** Laid out by indentation, not between brackets. It then ends with its last line or comment. */
  isBlock: boolean
  /** The key as it was written. Empty for an item. */
  key: Span
  /** Where the comments and blank lines above it begin. */
  leadStart: number
}

export const NO_ENTRIES: readonly Entry[] = []
export const NO_COMMENTS: Comments = { above: '', beside: '', below: '' }

export function formatOf(text: string): Format {
  // A list in brackets is YAML if its first key has no double quotes.
  if (/^[\s[]*\{\s*[\w'$]/.test(text)) return 'yaml'
  return /^\s*(?:\/[/*]|\{\s*(?:["}/]|$)|\[\s*(?:["{[\]\d/-]|true|false|null|$))/.test(text) ? 'json' : 'yaml'
}

export function treeOf(value: unknown): Node {
  if (value instanceof ExactNumber) return numberNode(Number(value.text), value.text)
  if (Array.isArray(value))
    return { kind: 'list', entries: value.map((item) => ({ key: '', node: treeOf(item) })) }
  if (!isObject(value))
    return { kind: 'scalar', scalar: (value ?? null) as Node['scalar'], entries: NO_ENTRIES }
  const members = Object.entries(value).filter(([, item]) => item !== undefined)
  return { kind: 'map', entries: members.map(([key, item]) => ({ key, node: treeOf(item) })) }
}

export function numberNode(value: number, written: string): Node {
  const spelling = written === String(value) ? undefined : written
  return { kind: 'scalar', scalar: value, spelling, entries: NO_ENTRIES }
}

/** As `JSON.parse` would give it. */
export function valueOf({ kind, entries, scalar }: Node): unknown {
  if (kind === 'list') return entries.map(({ node }) => valueOf(node))
  return kind === 'map' ? Object.fromEntries(entries.map(({ key, node }) => [key, valueOf(node)])) : scalar
}

export function childOf(node: Node | undefined, step: string | number): Entry | undefined {
  if (node?.kind === 'list') return node.entries[Number(step)]
  return node?.entries.find(({ key }) => key === String(step))
}

/** The entries along `path`, for as far as it leads. */
export function entriesAlong(root: Node, path: KeyPath): Entry[] {
  const found: Entry[] = []
  for (const step of path) {
    const entry = childOf(found.at(-1)?.node ?? root, step)
    if (!entry) break
    found.push(entry)
  }
  return found
}

export function entriesByKey(node: Node): Map<string, Entry> {
  return new Map(node.entries.map((entry) => [entry.key, entry]))
}

/** Whether two nodes mean the same, whatever their layout, comments and order of keys. */
export function sameValue(a: Node, b: Node): boolean {
  if (a === b) return true
  if (!sameOutside(a, b)) return false
  let byKey: Map<string, Entry> | undefined
  return a.entries.every(({ key, node }, index) => {
    const other = b.entries[index]!.key === key ? b.entries[index] : (byKey ??= entriesByKey(b)).get(key)
    return other !== undefined && sameValue(node, other.node)
  })
}

/** Whether two entries also agree in their comments, their order of keys and any quotes that matter. */
export function sameWriting(a: Entry, b: Entry): boolean {
  return (
    a.key === b.key &&
    sameComments(a.comments, b.comments) &&
    sameOutside(a.node, b.node) &&
    sameQuoting(a.node, b.node) &&
    a.node.entries.every((entry, index) => sameWriting(entry, b.node.entries[index]!))
  )
}

export function sameComments(a = NO_COMMENTS, b = NO_COMMENTS): boolean {
  return a.above === b.above && a.beside === b.beside && a.below === b.below
}

/** A value that was made rather than read has no quoting to differ in. */
function sameQuoting(a: Node, b: Node): boolean {
  return a.isBare === b.isBare || !a.place || !b.place
}

function sameOutside(a: Node, b: Node): boolean {
  return (
    a.kind === b.kind &&
    a.entries.length === b.entries.length &&
    Object.is(a.scalar, b.scalar) &&
    a.spelling === b.spelling &&
    a.tag === b.tag
  )
}

/** Equal for nodes whose `valueOf` is equal. */
export function fingerprint({ kind, entries, scalar }: Node): string {
  if (kind === 'list') return `[${entries.map(({ node }) => fingerprint(node))}]`
  if (kind === 'map')
    return `{${entries.map(({ key, node }) => JSON.stringify(key) + fingerprint(node)).sort()}}`
  return typeof scalar === 'string' ? JSON.stringify(scalar) : String(scalar)
}

/** Every comment on and inside an entry. */
export function commentsIn({ comments: { above, beside, below } = NO_COMMENTS, node }: Entry): string[] {
  return [above, beside, ...node.entries.flatMap(commentsIn), below].filter(Boolean)
}
