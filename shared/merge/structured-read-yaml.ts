import { CST, isAlias, isMap, isPair, isScalar, parseDocument, visit } from 'yaml'
import type { Alias, Document, Pair, ParsedNode, Scalar, YAMLMap, YAMLSeq } from 'yaml'
import { MAX_JSON_DEPTH, tooDeep } from '../json-text'
import { columnAt, lineEndAt, lineStartAt } from '../text-places'
import { withValuesOnOneLine } from './loose-indentation'
import {
  commentLines,
  syntaxErrorAt,
  placeInBrackets,
  refuseRepeatedKeys,
  someComments,
} from './structured-read-parts'
import { needsNoQuotes } from './structured-style'
import { NO_ENTRIES, numberNode, type Entry, type Node, type Source, type Span } from './structured-tree'
import { QUOTE_THIS_VALUE, unquotedColonNear } from './unquoted-colon'

/** How many values the aliases of one document may stand for. */
const MAX_ALIASED_VALUES = 1_000_000
/** Core tags, which add nothing to the parsed value. */
const CORE_TAG = /^!!(?:str|int|float|bool|null|map|seq)$/

type Collection = YAMLMap.Parsed | YAMLSeq.Parsed
type Member = Pair<ParsedNode, ParsedNode | null>

function parseStrictly(text: string): Document.Parsed {
  return parseDocument(text, {
    keepSourceTokens: true,
    prettyErrors: false,
    resolveKnownTags: false,
    // The library's own duplicate-key check is quadratic in a map's size.
    uniqueKeys: false,
  })
}

function parse(text: string): Document.Parsed {
  const strict = parseStrictly(text)
  const joined = strict.errors.length > 0 ? withValuesOnOneLine(text) : undefined
  const loose = joined === undefined ? undefined : parseStrictly(joined)
  if (!loose || loose.errors.length > 0) return strict
  visit(loose, {
    Scalar(_, scalar) {
      const token = scalar.srcToken
      if (!CST.isScalar(token) || token.type === 'block-scalar') return
      const source = text.slice(token.offset, token.offset + token.source.length)
      if (source !== token.source)
        scalar.value = scalar.source = CST.resolveAsScalar({ ...token, source }).value
    },
  })
  return loose
}

export function readYaml(source: Source): Node {
  const { contents, errors } = parse(source.text)
  if (errors[0]?.code === 'MULTIPLE_DOCS')
    throw syntaxErrorAt(source, errors[0].pos[0], 'a second document starts here')
  if (errors[0]?.code === 'RESOURCE_EXHAUSTION') throw tooDeep()
  const value = errors[0] && unquotedColonNear(source.text, errors[0].pos[0])
  if (value !== undefined) throw syntaxErrorAt(source, value, QUOTE_THIS_VALUE)
  if (errors[0]) throw syntaxErrorAt(source, errors[0].pos[0], errors[0].message)
  return new YamlReader(source).read(contents, source.text.length - 1, 0)
}

class YamlReader {
  readonly #source: Source
  readonly #anchors = new Map<string, { node: Node; size: number }>()
  #values = 0
  #aliasedValues = 0

  constructor(source: Source) {
    this.#source = source
  }

  /** A value that is left out counts as a null at `offset`. */
  read(parsed: ParsedNode | null, offset: number, depth: number): Node {
    if (depth > MAX_JSON_DEPTH) throw tooDeep()
    if (!parsed)
      return { kind: 'scalar', scalar: null, entries: NO_ENTRIES, place: this.#place(offset, offset) }
    if (isAlias(parsed)) return this.#alias(parsed)
    const valuesBefore = this.#values++
    const node = isScalar(parsed) ? this.#scalar(parsed) : this.#collection(parsed, depth)
    const tag = parsed.tag?.replace(/^tag:yaml\.org,2002:/, '!!')
    if (tag?.startsWith('!') && !CORE_TAG.test(tag)) node.tag = tag
    if (parsed.anchor) {
      node.anchor = parsed.anchor
      this.#anchors.set(parsed.anchor, { node, size: this.#values - valuesBefore })
    }
    return node
  }

  #alias({ source: name, range: [start, end] }: Alias.Parsed): Node {
    const target = this.#anchors.get(name)
    if (!target)
      throw syntaxErrorAt(this.#source, start, `no finished anchor “&${name}” comes before this alias`)
    this.#source.hasAliases = true
    this.#values += target.size
    this.#aliasedValues += target.size
    if (this.#aliasedValues > MAX_ALIASED_VALUES)
      throw syntaxErrorAt(this.#source, start, 'aliases expand to more than a million values', 'limit')
    return { ...target.node, anchor: undefined, alias: name, place: this.#place(start, end) }
  }

  #scalar({ value, type, tag, source: written, range: [start, end] }: Scalar.Parsed): Node {
    const isBlock = type === 'BLOCK_LITERAL' || type === 'BLOCK_FOLDED'
    const place = this.#place(start, isBlock ? lineEndAt(this.#source.text, end - 1) : end, isBlock)
    if (typeof value === 'number') return { ...numberNode(value, written), place }
    const node: Node = { kind: 'scalar', scalar: value as Node['scalar'], entries: NO_ENTRIES, place }
    const isPlainLine = type === 'PLAIN' && !tag && typeof value === 'string' && !value.includes('\n')
    if (isPlainLine && !needsNoQuotes(value)) node.isBare = true
    return node
  }

  #collection(parsed: Collection, depth: number): Node {
    const kind = isMap(parsed) ? 'map' : 'list'
    const [start, end] = parsed.range
    if (parsed.flow && !parsed.srcToken)
      throw syntaxErrorAt(this.#source, start, 'a pair in a list needs braces', 'unsupported')
    const entries = parsed.flow ? this.#flowEntries(parsed, depth) : this.#blockEntries(parsed, depth)
    if (kind === 'map') refuseRepeatedKeys(entries)
    if (parsed.flow) return { kind, entries, place: this.#place(start, end) }
    return { kind, entries, place: this.#place(entries[0]!.place!.start, entries.at(-1)!.place!.end, true) }
  }

  #flowEntries(parsed: Collection, depth: number): Entry[] {
    const starts = startsOf(parsed)
    const found = parsed.items.map((item, index) => {
      const start = starts[index]!
      if (!isPair(item))
        return { key: '', keySpan: { start, end: start }, node: this.read(item, start, depth + 1) }
      const { key, span } = this.#key(item)
      return { key, keySpan: { start, end: span.end }, node: this.read(item.value, span.end, depth + 1) }
    })
    return placeInBrackets(this.#source, { start: parsed.range[0], end: parsed.range[1] }, found)
  }

  #blockEntries(parsed: Collection, depth: number): Entry[] {
    const source = this.#source
    const { text } = source
    const starts = startsOf(parsed)
    // Comments at the top of a file are about the file, and stay there.
    let leadStart = depth === 0 ? lineStartAt(text, starts[0]!) : startOfLead(text, starts[0]!)
    return parsed.items.map((item, index) => {
      const start = starts[index]!
      const { key, span } = isPair(item) ? this.#key(item) : { key: '', span: { start, end: start } }
      const node = this.read(isPair(item) ? item.value : item, span.end, depth + 1)
      const valueEnd = lineEndAt(text, node.place!.end)
      const end = endOfDeeperComments(text, valueEnd, columnAt(text, start))
      const comments = someComments(
        commentLines(text.slice(leadStart, start)),
        commentBeside(text, span.end, node),
        commentLines(text.slice(valueEnd, end)),
      )
      const place = { source, start, end, isBlock: true, key: span, leadStart }
      leadStart = end + 1
      return { key, node, comments, place }
    })
  }

  #key({ key }: Member): { key: string; span: Span } {
    const [start, end] = key.range
    if (!isScalar(key)) throw syntaxErrorAt(this.#source, start, 'a key must be plain text', 'unsupported')
    return { key: key.source, span: { start, end } }
  }

  #place(start: number, end: number, isBlock = false): NonNullable<Node['place']> {
    return { source: this.#source, start, end, isBlock }
  }
}

const BETWEEN_ITEMS = new Set(['space', 'newline', 'comment', 'comma'])

/** Where each item begins, with its dash, question mark, anchor or tag. */
function startsOf({ srcToken }: Collection): number[] {
  return (srcToken!.items as CST.CollectionItem[]).flatMap(({ start, key, sep, value }) => {
    const first = start.find(({ type }) => !BETWEEN_ITEMS.has(type)) ?? key ?? sep?.[0] ?? value
    return first ? [first.offset] : []
  })
}

/** Goes back over comments and blank lines. An entry that shares its line with a dash has none. */
function startOfLead(text: string, start: number): number {
  let at = lineStartAt(text, start)
  if (text.slice(at, start).trim()) return start
  while (at > 0 && /^\s*(?:#|$)/.test(text.slice(lineStartAt(text, at - 1), at - 1)))
    at = lineStartAt(text, at - 1)
  return at
}

function endOfDeeperComments(text: string, lineEnd: number, column: number): number {
  const comment = /\n(?:[ \t]*\n)*( *)#[^\n]*/y
  let end = (comment.lastIndex = lineEnd)
  while ((comment.exec(text)?.[1]!.length ?? 0) > column) end = comment.lastIndex
  return end
}

function commentBeside(text: string, keyEnd: number, { kind, place, entries }: Node): string {
  const { start, end, isBlock } = place!
  let around = text.slice(end, lineEndAt(text, end))
  if (isBlock)
    around = text.slice(keyEnd, kind === 'scalar' ? lineEndAt(text, start) : entries[0]!.place!.leadStart)
  return /#.*/.exec(around)?.[0].trimEnd() ?? ''
}
