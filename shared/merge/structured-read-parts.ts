// What reading JSON and reading YAML have in common.
import { WharfError, type ErrorKind } from '../errors'
import { lineEndAt, positionFinder } from '../text-places'
import type { Comments, Entry, Node, Source, Span } from './structured-tree'

export function syntaxErrorAt(
  { text }: Source,
  offset: number,
  cause: string,
  kind: ErrorKind = 'bad-input',
): WharfError {
  const { line, column } = positionFinder(text)(Math.min(offset, text.length - 1))
  return new WharfError(kind, `line ${line}, column ${column}: ${cause}`)
}

export function refuseRepeatedKeys(entries: readonly Entry[]): void {
  const seen = new Set<string>()
  for (const { key, place } of entries) {
    if (seen.has(key)) throw syntaxErrorAt(place!.source, place!.start, `the key “${key}” appears twice`)
    seen.add(key)
  }
}

/** The non-blank lines of `between`, a stretch of text that holds no values. */
export function commentLines(between: string): string {
  if (!/[#/]/.test(between)) return ''
  const lines = between.split('\n').map((line) => line.replace(/^[\s,]+/, '').trimEnd())
  return lines.filter(Boolean).join('\n')
}

export function someComments(above: string, beside: string, below = ''): Comments | undefined {
  return above || beside || below ? { above, beside, below } : undefined
}

interface BracketedEntry {
  key: string
  keySpan: Span
  node: Node
}

/** Places the entries of a collection that stands between the brackets of `span`. */
export function placeInBrackets(source: Source, span: Span, found: BracketedEntry[]): Entry[] {
  let previousEnd = span.start + 1
  return found.map(({ key, keySpan, node }, index) => {
    const { start } = keySpan
    const { end } = node.place!
    const before = source.text.slice(previousEnd, start)
    const after = source.text.slice(end, found[index + 1]?.keySpan.start ?? span.end - 1)
    const isLast = index === found.length - 1
    const leadStart = index === 0 ? previousEnd : previousEnd + lineEndAt(before, 0)
    const lineEnd = lineEndAt(after, 0)
    // A comment of several lines that starts beside an entry cannot be divided.
    if (/\/\*(?!.*\*\/)/.test(after.slice(0, lineEnd)))
      throw syntaxErrorAt(source, end, 'a comment of several lines must start on its own line', 'unsupported')
    const comments = someComments(
      commentLines(source.text.slice(leadStart, start)),
      commentLines(after.slice(0, lineEnd)),
      isLast ? commentLines(after.slice(lineEnd)) : '',
    )
    previousEnd = end
    return { key, node, comments, place: { source, start, end, isBlock: false, key: keySpan, leadStart } }
  })
}
