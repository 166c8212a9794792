// YAML wants every line of a quoted text, or of a list or map in brackets, indented further than its key.
// libyaml and the tools built on it do not ask for that, so published files often break the rule.
import { lineEndAt } from '../text-places'

/** Dashes, then perhaps a key, then anchors and tags: all that stands before a value on its line. */
const LEAD = /( *(?:- +)*)((?:"[^"\n]*"|'[^'\n]*'|[^\s"'[{#][^\n]*?):(?=\s)[ \t]*)?(?:[&!]\S*[ \t]*)*/y
const QUOTED = /"[^"\\]*(?:\\[^][^"\\]*)*"|'[^']*(?:''[^']*)*'/y

/**
 * The text with each such value on one line, for a second try at parsing. All offsets stay, so that values and
 * places can be read from the original. Gives nothing if no value spans lines.
 */
export function withValuesOnOneLine(text: string): string | undefined {
  const pieces: string[] = []
  let copied = 0
  const blank = (start: number, end: number, pattern: RegExp): void => {
    pieces.push(text.slice(copied, start), text.slice(start, end).replace(pattern, blanks))
    copied = end
  }
  /** Lines indented further than this continue a plain or block scalar. */
  let scalarIndent = Infinity
  let keyIndent = -1
  for (let at = 0; at < text.length; at = lineEndAt(text, at) + 1) {
    const [lead, dashes, key] = matchAt(LEAD, text, at)!
    const first = text[at + lead.length] ?? '\n'
    const indent = dashes!.search(/-|$/)
    if (indent > scalarIndent || (lead === dashes && indent === lead.length && '#\r\n'.includes(first)))
      continue
    if (key) keyIndent = dashes!.length
    else if (indent < dashes!.length) keyIndent = dashes!.lastIndexOf('-')
    scalarIndent = '"\'[{#\r\n'.includes(first) || keyIndent < 0 ? Infinity : keyIndent
    if ('"\'[{'.includes(first)) at = endOfValue(text, at + lead.length, blank)
  }
  const joined = pieces.join('') + text.slice(copied)
  return joined === text ? undefined : joined
}

/** Passes over a value in quotes or brackets, and has its line breaks and comments blanked. */
function endOfValue(
  text: string,
  start: number,
  blank: (start: number, end: number, pattern: RegExp) => void,
): number {
  let [at, depth, previous] = [start, 0, ',']
  do {
    const character = text[at]!
    let end = at + 1
    if ('"\''.includes(character) && '[{,:'.includes(previous)) {
      end = at + (matchAt(QUOTED, text, at)?.[0].length ?? text.length)
      blank(at, end, /\\?[\r\n]/g)
    } else if (character === '#' && /\s/.test(text[at - 1]!)) blank(at, (end = lineEndAt(text, at)), /[^]+/g)
    else if ('\r\n'.includes(character)) blank(at, end, /[^]/g)
    else if ('[{'.includes(character)) depth++
    else if (']}'.includes(character)) depth--
    if (!/[\s#]/.test(character)) previous = character
    at = end
  } while (depth > 0 && at < text.length)
  return at
}

function blanks({ length }: string): string {
  return ' '.repeat(length)
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at
  return pattern.exec(text)
}
