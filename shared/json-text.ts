// Work on JSON as text. Numbers, key order and repeated keys stay exactly as they were written.
import { WharfError } from './errors'

/** Levels of arrays and objects. Real documents stay below a hundred. */
export const MAX_JSON_DEPTH = 500

/** Deeper indentation cannot be read, and would multiply the size of a text of brackets. */
export const DEEPEST_INDENT = 40
const PIECES_AT_ONCE = 4096

export function tooDeep(): WharfError {
  return new WharfError('limit', `it is nested more than ${MAX_JSON_DEPTH} levels deep`)
}

export function isJsonMediaType(mediaType: string): boolean {
  return /[/+](x-)?json$/.test(mediaType)
}

export function isJson(text: string, maxDepth?: number): boolean {
  if (nestsTooDeep(text, maxDepth)) return false
  try {
    JSON.parse(text)
    return true
  } catch {
    return false
  }
}

/** Quick enough to ask before parsing text from outside. */
export function nestsTooDeep(text: string, maxDepth: number = MAX_JSON_DEPTH): boolean {
  if (text.length <= maxDepth) return false
  let depth = 0
  for (let at = 0; at < text.length; at++) {
    const char = text[at]
    if (char === '"') at = endOfString(text, at) - 1
    else if (char === '}' || char === ']') depth--
    else if ((char === '{' || char === '[') && ++depth > maxDepth) return true
  }
  return false
}

/** The index after the string that opens at `start`, or the end of the text if it never closes. */
export function endOfString(text: string, start: number): number {
  for (let quote = text.indexOf('"', start + 1); quote >= 0; quote = text.indexOf('"', quote + 1)) {
    let before = quote - 1
    while (text[before] === '\\') before--
    if ((quote - before) % 2 === 1) return quote + 1
  }
  return text.length
}

/** One UTF-16 unit as `\uXXXX`. */
export function unicodeEscape(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`
}

const [QUOTE, SPACE] = [0x22, 0x20]
/** By character code: 1 for what ends a number or a word. */
const ENDS_WORD = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(' \t\r\n{}[],:"'.includes(String.fromCharCode(code))),
)

/** Visits each string, number, word and punctuation mark. The text need not be whole or valid. */
export function forEachToken(text: string, visit: (start: number, end: number) => void): void {
  for (let start = 0; start < text.length;) {
    const code = text.charCodeAt(start)
    let end = start + 1
    if (code === QUOTE) end = endOfString(text, start)
    else if (code > SPACE && !endsWord(code))
      while (end < text.length && !endsWord(text.charCodeAt(end))) end++
    if (code > SPACE) visit(start, end)
    start = end
  }
}

function endsWord(code: number): boolean {
  return code < ENDS_WORD.length && ENDS_WORD[code] === 1
}

/** Gives `text` with the tokens for which `replace` returns something exchanged. */
export function replaceTokens(text: string, replace: (token: string) => string | undefined): string {
  let result = ''
  let copied = 0
  forEachToken(text, (start, end) => {
    const replacement = replace(text.slice(start, end))
    if (replacement === undefined) return
    result += text.slice(copied, start) + replacement
    copied = end
  })
  return result + text.slice(copied)
}

/** Valid JSON without the space between its tokens. */
export function compactJson(text: string): string {
  let result = ''
  let runStart = 0
  let runEnd = 0
  forEachToken(text, (start, end) => {
    if (start > runEnd) {
      result += text.slice(runStart, runEnd)
      runStart = start
    }
    runEnd = end
  })
  return result + text.slice(runStart, runEnd)
}

/** Indents JSON. Gives `undefined` for text that is not JSON or is nested too deep. */
export function prettyJson(text: string, indent: string = '  '): string | undefined {
  return isJson(text) ? indentJson(text, indent) : undefined
}

/** Like `prettyJson`, for JSON that is valid as far as it goes. It may be cut off, or hold several values. */
export function indentJson(text: string, indent: string = '  '): string {
  const breaks = Array.from({ length: DEEPEST_INDENT + 1 }, (_, depth) => `\n${indent.repeat(depth)}`)
  let result = ''
  let pieces: string[] = []
  let depth = 0
  let previous = ''
  // Tokens that already stand side by side are copied as one run.
  let [runStart, runEnd] = [0, 0]
  forEachToken(text, (start, end) => {
    const first = text[start]!
    const opened = previous === '{' || previous === '['
    const closes = first === '}' || first === ']'
    if (opened) depth++
    if (closes) depth--
    const isNextValue = depth === 0 && !closes && !':,'.includes(previous) && !':,'.includes(first)
    const startsLine = opened !== closes || previous === ',' || isNextValue
    if (startsLine || previous === ':' || start > runEnd) {
      const gap = startsLine
        ? breaks[Math.min(Math.max(0, depth), DEEPEST_INDENT)]!
        : previous === ':'
          ? ' '
          : ''
      // Joining now and then frees the pieces while that is still cheap.
      if (pieces.push(text.slice(runStart, runEnd), gap) > PIECES_AT_ONCE)
        [result, pieces] = [result + pieces.join(''), []]
      runStart = start
    }
    runEnd = end
    previous = first
  })
  return result + pieces.join('') + text.slice(runStart, runEnd)
}
