// Secrets in JavaScript. Only its literals and comments are masked by names, so that a masked script still runs:
// in `url += "?token=" + token`, what follows the name is code.
import { replaceSpans, type Span } from '../bodies/spans'
import { maskFormats, maskLabelledValues, maskText, replaceLabelledValues } from './text'
import type { Walk } from './walk'

/** `name: "`, `"name": "` or `name = "`, up to the end of the text. */
const LABEL = /(?<![\w-])([\w-]{1,100})["']? ?[:=] ?["'`]$/
/** A slash after one of these starts a regular expression. After anything else, it divides. */
const BEFORE_PATTERN = /(?:^|[(,=:[!&|?{};*%<>~^]|(?<![+-])[+-]|\b(?:return|typeof|case|in|of|else|void))\s*$/
const PATTERN = /\/(?:[^\\/[\n]|\\.|\[(?:[^\\\]\n]|\\.){0,5000}\]){1,5000}\//y
/** The `credentials` option of `fetch`, or a scheme to which the code adds its token. */
const KEYWORD = /^(?:include|omit|same-origin|(?:basic|bearer|token) )$/i
/** No code follows a string with such a character, so the quote before it opens one. */
const SURELY_QUOTED = /^(?!in(?:stanceof)?\b|.*\$\{)[\w$#@][^"'`]*$/
const LABELLED_NUMBER = /((?<![\w-])([\w-]{1,100})["']? ?[:=] ?)(\d{4,100})(?![\w.])/g
/** `https://${user}:password@` */
const TEMPLATE_PASSWORD = /(?<=:\/\/\$\{[^{}]{1,100}\}:)[^\s/@"'`{}]{1,200}(?=@)/g
/** Markup, or a form. */
const STARTS_AS_DATA = /^\s*(?:<(?!!--)|[\w.%-]{1,100}=[^\s&"'(;]{0,5000}&[\w.%-]{1,100}=)/
/** A comment or a text area is matched too, since a tag in it starts no script. */
const INLINE_SCRIPT =
  /<!--[^]*?(?:-->|$)|<textarea\b[^]*?(?:<\/textarea|$)|(<script(?:\s[^<>]{0,2000})?>)([^]*?)(?=<\/script|$)/gi
const NO_CODE_IN_TAG = /\stype\s*=(?!\s*["']?(?:module|[\w/-]*(?:java|ecma)script))|\/>$/i

/** Servers also send data under a script's media type. */
export function isScript(text: string, mediaType: string): boolean {
  return /(?:java|ecma)script$/.test(mediaType) && /["'`(]/.test(text) && !STARTS_AS_DATA.test(text)
}

export function maskScript(walk: Walk, script: string): string {
  return maskCode(walk, maskStrings(walk, maskFormats(walk, script)))
}

/** `maskRest` gets the markup around the scripts. */
export function maskPage(walk: Walk, html: string, maskRest: (markup: string) => string): string {
  let masked = ''
  let copied = 0
  for (const { 1: tag, 2: script = '', index } of html.matchAll(INLINE_SCRIPT)) {
    if (!tag || NO_CODE_IN_TAG.test(tag) || STARTS_AS_DATA.test(script)) continue
    const start = index + tag.length
    masked += maskRest(html.slice(copied, start)) + maskScript(walk, script)
    copied = start + script.length
  }
  return masked + maskRest(html.slice(copied))
}

function maskStrings(walk: Walk, text: string): string {
  return replaceSpans(text, textSpans(text), (value, { start }) => {
    const isLabelled = /[:=]/.test(text.slice(Math.max(0, start - 3), start))
    const name =
      isLabelled && value ? LABEL.exec(text.slice(Math.max(0, start - 106), start))?.[1] : undefined
    if (name !== undefined && walk.isSecretName(name)) return hideString(walk, value, name)
    const masked = /[=:/ ]/.test(value) ? maskText(walk, maskLabelledValues(walk, value)) : value
    return name === undefined ? masked : walk.replace(masked, name)
  })
}

/** Without a parser, JSX or a regular expression can hide where strings start. These forms are values anywhere. */
function maskCode(walk: Walk, text: string): string {
  return replaceLabelledValues(text, (value, name) =>
    walk.isSecretName(name) && SURELY_QUOTED.test(value) ? hideString(walk, value, name) : value,
  )
    .replace(TEMPLATE_PASSWORD, (password) => walk.hide(password, '', 'password'))
    .replace(LABELLED_NUMBER, (whole, lead: string, name: string, digits: string) => {
      if (!walk.isSecretName(name)) return whole
      walk.hide(digits, name, undefined, 'none')
      return `${lead}0`
    })
}

function hideString(walk: Walk, value: string, name: string): string {
  if (KEYWORD.test(value) || value.toLowerCase() === name.toLowerCase()) return value
  // A mere word may also be a name in the code, where it must stay.
  return walk.hide(value, name, undefined, /^[a-z_]+$/i.test(value) ? 'none' : 'sure')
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
