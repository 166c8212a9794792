// Secrets in JavaScript. Only its strings and comments are searched by names, so that a masked script still runs:
// in `url += "?token=" + token`, what follows the name is code.
import { replaceSpans, type Span } from '../bodies/spans'
import { maskFormats, maskLabelledValues, maskText } from './text'
import type { Walk } from './walk'

/** `name: "`, `"name": "` or `name = "`, up to the end of the text. */
const LABEL = /(?<![\w-])([\w-]{1,100})["']? ?[:=] ?["'`]$/
/** A slash after one of these starts a regular expression. After anything else, it divides. */
const BEFORE_PATTERN = /(?:^|[(,=:[!&|?{};*%<>~^]|(?<![+-])[+-]|\b(?:return|typeof|case|in|of|else|void))\s*$/
const PATTERN = /\/(?:[^\\/[\n]|\\.|\[(?:[^\\\]\n]|\\.){0,5000}\]){1,5000}\//y
const FETCH_CREDENTIALS = /^(?:include|omit|same-origin)$/
const INLINE_SCRIPT = /(<script\b[^<>]{0,2000}>)([^]*?)(?=<\/script|$)/gi

export function isScriptType(mediaType: string): boolean {
  return /(?:java|ecma)script$/.test(mediaType)
}

export function maskScript(walk: Walk, script: string): string {
  const text = maskFormats(walk, script)
  return replaceSpans(text, textSpans(text), (value, { start }) => {
    const isLabelled = /[:=]/.test(text.slice(Math.max(0, start - 3), start))
    const name =
      isLabelled && value ? LABEL.exec(text.slice(Math.max(0, start - 106), start))?.[1] : undefined
    if (name === undefined || !walk.isSecretName(name)) {
      const masked = /[=:/ ]/.test(value) ? maskText(walk, maskLabelledValues(walk, value)) : value
      return name === undefined ? masked : walk.replace(masked, name)
    }
    if (FETCH_CREDENTIALS.test(value) || value.toLowerCase() === name.toLowerCase()) return value
    // A mere word may also be a name in the code, where it must stay.
    return walk.hide(value, name, undefined, /^[a-z_]+$/i.test(value) ? 'none' : 'sure')
  })
}

/** `maskRest` gets the markup around the scripts. */
export function maskPage(walk: Walk, html: string, maskRest: (markup: string) => string): string {
  let masked = ''
  let copied = 0
  for (const { 1: tag, 2: script, index } of html.matchAll(INLINE_SCRIPT)) {
    if (/\stype=(?!["']?(?:module|[\w/-]*(?:java|ecma)script))/i.test(tag!)) continue
    const start = index + tag!.length
    masked += maskRest(html.slice(copied, start)) + maskScript(walk, script!)
    copied = start + script!.length
  }
  return masked + maskRest(html.slice(copied))
}

/** What stands inside strings, templates and comments. */
function textSpans(text: string): Span[] {
  const spans: Span[] = []
  const marks = /["'`/{}]/g
  /** For each open brace, whether it is that of a `${` in a template. */
  const braces: boolean[] = []
  const take = (start: number, end: number, closerLength: number): void => {
    if (end > start) spans.push({ start, end })
    marks.lastIndex = end + closerLength
  }
  const indexOrEnd = (closer: string, from: number): number =>
    (text.indexOf(closer, from) + 1 || text.length + 1) - 1
  while (marks.test(text)) {
    const start = marks.lastIndex
    const mark = text[start - 1]!
    if (mark === '{') braces.push(false)
    else if (mark === '`' || (mark === '}' && braces.pop())) {
      const end = endOfQuoted(text, start, '`')
      if (text[end] === '$') braces.push(true)
      take(start, end, text[end] === '$' ? 2 : 1)
    } else if (mark === '"' || mark === "'") take(start, endOfQuoted(text, start, mark), 1)
    else if (mark === '}') continue
    else if (text[start] === '/') take(start + 1, indexOrEnd('\n', start), 1)
    else if (text[start] === '*') take(start + 1, indexOrEnd('*/', start + 1), 2)
    else if (BEFORE_PATTERN.test(text.slice(Math.max(0, start - 21), start - 1))) {
      PATTERN.lastIndex = start - 1
      if (PATTERN.test(text)) marks.lastIndex = PATTERN.lastIndex
    }
  }
  return spans
}

/** A string also ends with its line, and a piece of a template at `${`. */
function endOfQuoted(text: string, start: number, quote: string): number {
  for (let at = start; at < text.length; at++) {
    const char = text[at]
    if (char === '\\') at++
    else if (char === quote || (quote === '`' ? char === '$' && text[at + 1] === '{' : char === '\n'))
      return at
  }
  return text.length
}
