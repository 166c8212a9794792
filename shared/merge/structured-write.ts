// Writes a tree. Whatever was read and has not changed is copied from its text, character for character.
import { columnAt, lineEndAt, lineStartAt } from '../text-places'
import { layoutOf, type Layout } from './structured-brackets'
import { scalarText, stringText, suitsBlock, type Style } from './structured-style'
import {
  NO_COMMENTS,
  sameValue,
  type Entry,
  type EntryPlace,
  type Node,
  type Source,
} from './structured-tree'

const LONGEST_IMPLICIT_KEY = 1000

export class TreeWriter {
  readonly #style: Style
  /** The texts whose layout suits the result. What comes from any other is laid out afresh. */
  readonly #sources: readonly Source[]
  readonly #anchors = new Map<string, Node>()

  constructor(style: Style, sources: readonly Source[] = []) {
    this.#style = style
    this.#sources = sources
  }

  /** Without a final line break. */
  write(root: Node, indent = ''): string {
    return this.#isBlockCollection(root) ? this.#blockLines(root, indent) : this.#inline(root, indent, false)
  }

  #isBlockCollection(node: Node): boolean {
    if (this.#style.format === 'json' || node.entries.length === 0 || this.#keepsAlias(node)) return false
    const read = node.origin ?? node
    return (
      !this.#canCopy(read.place) || read.place!.isBlock || read.entries.length === 0 || Boolean(read.alias)
    )
  }

  #blockLines({ kind, entries }: Node, indent: string): string {
    return entries
      .map((entry) => this.#lead(entry, indent) + indent + this.#blockEntry(entry, kind, indent))
      .join('\n')
  }

  #lead(entry: Entry, indent: string): string {
    const { place, comments: before = NO_COMMENTS } = entry.origin ?? entry
    const { above } = entry.comments ?? NO_COMMENTS
    if (!this.#canCopy(place) || !place.isBlock || above !== before.above)
      return this.#commentBlock(above, indent)
    const { text } = place.source
    const lead = text.slice(place.leadStart, lineStartAt(text, place.start))
    return reindent(`\n${lead}`, place, indent).slice(1)
  }

  #blockEntry(entry: Entry, parentKind: Node['kind'], indent: string): string {
    const read = entry.origin ?? entry
    const place = this.#canCopy(read.place) && read.place.isBlock ? read.place : undefined
    if (place && this.#isUntouched(entry)) return reindent(slice(place), place, indent)
    const { beside, below } = entry.comments ?? NO_COMMENTS
    const before = read.comments ?? NO_COMMENTS
    const kept = place && entry.key === read.key && beside === before.beside ? place : undefined
    const body =
      (kept && this.#inOldLayout(entry, read, indent)) ?? this.#inNewLayout(entry, parentKind, indent)
    if (entry.node.anchor) this.#anchors.set(entry.node.anchor, entry.node)
    if (!place || below !== before.below)
      return body + (below && `\n${this.#commentBlock(below, indent + this.#style.step).trimEnd()}`)
    const { text } = place.source
    return body + reindent(text.slice(lineEndAt(text, read.node.place!.end), place.end), place, indent)
  }

  /** Keeps all that stands around the value, if the new value fits there. */
  #inOldLayout({ node }: Entry, read: Entry, indent: string): string | undefined {
    const place = read.place!
    const old = read.node.place!
    const { text } = place.source
    const copy = (start: number, end: number): string => reindent(text.slice(start, end), place, indent)
    if (
      node.anchor !== read.node.anchor ||
      node.tag !== read.node.tag ||
      (read.node.alias && !this.#keepsAlias(node))
    )
      return undefined
    if (node === read.node && (node.kind === 'scalar' || node.alias))
      return copy(place.start, lineEndAt(text, old.end))
    if (!this.#isBlockCollection(node)) {
      if (old.isBlock || old.start === old.end || this.#isBlockScalar(node) || node.alias) return undefined
      if (node.kind === 'scalar' && /^!!|\s!!/.test(text.slice(place.key.end, old.start))) return undefined
      return (
        copy(place.start, old.start) +
        this.#inline(node, indent, false) +
        copy(old.end, lineEndAt(text, old.end))
      )
    }
    if (!old.isBlock || node.kind !== read.node.kind) return undefined
    const inner = indent + ' '.repeat(columnAt(text, old.start) - columnAt(text, place.start))
    const opening = copy(place.start, read.node.entries[0]!.place!.leadStart)
    const lines = this.#blockLines(node, inner)
    return opening + (opening.endsWith('\n') ? lines : lines.trimStart())
  }

  #inNewLayout(entry: Entry, parentKind: Node['kind'], indent: string): string {
    const { node } = entry
    const { step, listStep } = this.#style
    const key = parentKind === 'map' ? this.#key(entry, false) : undefined
    const start =
      key === undefined ? '-' : key.length > LONGEST_IMPLICIT_KEY ? `? ${key}\n${indent}:` : `${key}:`
    const head = `${start} ${this.#properties(node)}`
    const comment = this.#commentBeside(entry)
    if (this.#isBlockScalar(node)) {
      const value = node.scalar as string
      const lines = value.replace(/\n$/, '').replace(/^(?=.)/gm, indent + step)
      return `${head}${value.endsWith('\n') ? '|' : '|-'}${comment}\n${lines}`
    }
    if (!this.#isBlockCollection(node)) return head + this.#inline(node, indent, false) + comment
    if (head === '- ' && !comment) return head + this.#blockLines(node, `${indent}  `).trimStart()
    const inner = indent + (node.kind === 'list' && key !== undefined ? listStep : step)
    return `${head.trimEnd()}${comment}\n${this.#blockLines(node, inner)}`
  }

  /** `indent` is that of the line on which the value starts. */
  #inline(node: Node, indent: string, isInBrackets: boolean): string {
    if (this.#keepsAlias(node)) return `*${node.alias}`
    if (node.kind !== 'scalar') return this.#inBrackets(node, indent)
    const written = this.#canCopy(node.place) && !node.alias && !node.place.isBlock ? slice(node.place) : ''
    const isSafe = /^(?:"[^\n]*"|'[^\n]*')$/.test(written) && typeof node.scalar === 'string'
    if (isSafe) return written
    return node.isBare && this.#keepsBare()
      ? stringText(node.scalar as string, this.#style, isInBrackets, true)
      : scalarText(node, this.#style, isInBrackets)
  }

  #inBrackets(node: Node, indent: string): string {
    const [open, close] = node.kind === 'map' ? '{}' : '[]'
    if (node.entries.length === 0) return `${open}${close}`
    const read = node.origin ?? node
    const isRead = this.#canCopy(read.place) && !read.place.isBlock && !read.alias && read.entries.length > 0
    const layout = isRead ? layoutOf(read, indent) : this.#newLayout(indent)
    let text = open!
    let previous: Entry | undefined
    for (const entry of [...node.entries, undefined]) {
      text += layout.oldGap?.(previous, entry) ?? this.#gap(previous, entry, layout)
      if (entry) text += this.#bracketedEntry(entry, node.kind, layout.inner ?? indent)
      previous = entry
    }
    return text + close
  }

  #newLayout(indent: string): Layout {
    const { format, step } = this.#style
    if (format === 'yaml') return { comma: ', ', padding: '' }
    return step
      ? { comma: ',', padding: '', inner: indent + step, outer: indent }
      : { comma: ',', padding: '' }
  }

  /** What stands between two entries, or between one and a bracket. */
  #gap(
    previous: Entry | undefined,
    next: Entry | undefined,
    { comma, padding, inner, outer }: Layout,
  ): string {
    if (inner === undefined) return previous && next ? comma : padding
    const comments = [previous?.comments?.below, next?.comments?.above].map((each) =>
      this.#commentBlock(each ?? '', inner),
    )
    const lineEnd = (previous && next ? ',' : '') + (previous ? this.#commentBeside(previous) : '')
    return `${lineEnd}\n${comments.join('')}${next ? inner : outer}`
  }

  #bracketedEntry(entry: Entry, parentKind: Node['kind'], indent: string): string {
    const { node } = entry
    const { place, node: old, key } = entry.origin ?? entry
    const isRead = this.#canCopy(place) && !place.isBlock
    if (isRead && this.#isUntouched(entry))
      return place.source === this.#sources[0] ? slice(place) : reindent(slice(place), place, indent)
    const colon = this.#style.step ? ': ' : ':'
    let head = (parentKind === 'map' ? this.#key(entry, true) + colon : '') + this.#properties(node)
    if (isRead && this.#style.format === 'json' && key === entry.key)
      head = place.source.text.slice(place.start, old.place!.start)
    const value = this.#inline(node, indent, true)
    if (node.anchor) this.#anchors.set(node.anchor, node)
    return head + value
  }

  #key(entry: Entry, isInBrackets: boolean): string {
    const { place, key } = entry.origin ?? entry
    const isRead = this.#canCopy(place) && key === entry.key && place.isBlock !== isInBrackets
    const written = place?.source.text.slice(place.key.start, place.key.end) ?? ''
    if (isRead && /^[^\n?]+$/.test(written)) return written
    const isBare = this.#keepsBare() && written !== '' && written === key && key === entry.key
    return stringText(entry.key, this.#style, isInBrackets, isBare)
  }

  /** A node's anchor and tag, each followed by a space. */
  #properties(node: Node): string {
    if (this.#style.format === 'json' || this.#keepsAlias(node)) return ''
    return (node.anchor ? `&${node.anchor} ` : '') + (node.tag ? `${node.tag} ` : '')
  }

  /** An alias is spelled out once its anchor has gone, or stands for something else. */
  #keepsAlias(node: Node): boolean {
    const anchored = node.alias && this.#style.format === 'yaml' ? this.#anchors.get(node.alias) : undefined
    return anchored !== undefined && sameValue(anchored, node)
  }

  /** If the document has aliases, every node must be visited, to track what its anchors now refer to. */
  #isUntouched({ origin, place }: Entry): boolean {
    return !origin && !place!.source.hasAliases
  }

  /** Block scalars are used only with a source text. Without one, a value must not depend on the lines around it. */
  #isBlockScalar(node: Node): boolean {
    return this.#sources.length > 0 && suitsBlock(node.scalar) && !this.#keepsAlias(node)
  }

  /** Without a source, a document is written afresh, and quoted for every reader. */
  #keepsBare(): boolean {
    return this.#sources.length > 0
  }

  #canCopy<Place extends { source: Source }>(place: Place | undefined): place is Place {
    return place !== undefined && this.#sources.includes(place.source)
  }

  #commentBeside({ comments }: Entry): string {
    return comments && this.#suits(comments.beside) ? ` ${comments.beside}` : ''
  }

  #commentBlock(lines: string, indent: string): string {
    return this.#suits(lines) ? `${lines.replace(/^/gm, indent)}\n` : ''
  }

  #suits(comment: string): boolean {
    return comment.startsWith(this.#style.format === 'yaml' ? '#' : '/')
  }
}

function slice({ source, start, end }: NonNullable<Node['place']>): string {
  return source.text.slice(start, end)
}

/** Moves the later lines of a piece of the entry at `place`, for an entry that now starts at `indent`. */
function reindent(piece: string, { source, start }: EntryPlace, indent: string): string {
  if (!piece.includes('\n')) return piece
  const shift = indent.length - columnAt(source.text, start)
  if (shift === 0) return piece
  if (shift > 0) return piece.replace(/\n(?=[^\n])/g, `\n${indent.slice(0, shift)}`)
  return piece.replace(new RegExp(`\\n[ \\t]{0,${-shift}}`, 'g'), '\n')
}
