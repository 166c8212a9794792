// The disguises in which a value turns up again.
import type { Span } from '../bodies/spans'

// Node and browsers both have these, but this folder sees the types of neither.
declare function atob(base64: string): string
declare function btoa(bytes: string): string
declare function escape(bytes: string): string
declare function unescape(text: string): string

/** One character for each byte. Nothing if the text is not base64. */
export function decodeBase64(base64: string): string | undefined {
  try {
    return atob(base64)
  } catch {
    return undefined
  }
}

export function encodeBase64(bytes: string): string {
  return btoa(bytes)
}

/** The readable text that a value spells in base64, with either alphabet and with or without line breaks. */
export function decodeBase64Text(value: string): string | undefined {
  if (!/^[\w+/\r\n-]{4,}={0,2}\s?$/.test(value)) return undefined
  const standard = value.replace(/[-_\r\n]/g, (char) => ({ '-': '+', _: '/' })[char] ?? '')
  // A failure to decode is an exception, and too slow for a test that most values fail.
  if (standard.length % 4 === 1 || (standard.endsWith('=') && standard.length % 4 !== 0)) return undefined
  const bytes = decodeBase64(standard)
  if (
    bytes === undefined ||
    /[^\t\n\r -~\x80-\xf4]|(?:^|[^\x80-\xf4])[\x80-\xc1]|[\xc2-\xf4](?![\x80-\xbf])/.test(bytes)
  )
    return undefined
  return decodePercent(escape(bytes), () => undefined)
}

export function encodeBase64Text(text: string): string {
  return btoa(bytesOf(text))
}

/** The text in UTF-8, with one character for each byte. */
export function bytesOf(text: string): string {
  return unescape(encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\uFFFD')))
}

export function decodePercent<Fallback = string>(
  text: string,
  fallback: (text: string) => Fallback | string = (same) => same,
): Fallback | string {
  try {
    return text.includes('%') ? decodeURIComponent(text) : text
  } catch {
    return fallback(text)
  }
}

/** The characters that a value gives in base64, whatever stands around it: for each alignment and alphabet. */
export function base64FormsOf(value: string): string[] {
  const bytes = bytesOf(value)
  return [0, 1, 2].flatMap((lead) => {
    const whole = btoa('\0'.repeat(lead) + bytes)
    const form = whole.slice(Math.ceil((lead * 4) / 3), Math.floor(((lead + bytes.length) * 4) / 3))
    return /[+/]/.test(form) ? [form, form.replaceAll('+', '-').replaceAll('/', '_')] : form
  })
}

const ESCAPE =
  /%[0-7][\da-f]|%[c-f][\da-f](?:%[89ab][\da-f]){1,3}|\\u[\da-f]{4}|\\["'\\/nrt]|&(?:amp|lt|gt|quot|apos|#\d{1,3}|#x[\da-f]{1,2});/gi
const ESCAPED: Record<string, string> = {
  n: '\n',
  r: '\r',
  t: '\t',
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
}

function readEscape(escaped: string): string {
  if (escaped.length === 2) return ESCAPED[escaped[1]!] ?? escaped[1]!
  if (escaped[0] === '%') return decodePercent(escaped)
  const name = escaped[0] === '&' ? escaped.slice(1, -1) : escaped.slice(1)
  const [, hex, decimal] = /^(?:u|#x)(.+)|^#(.+)/i.exec(name) ?? []
  if (hex || decimal) return String.fromCharCode(hex ? Number.parseInt(hex, 16) : Number(decimal))
  return ESCAPED[name] ?? escaped
}

/** Undoes one layer of the escapes of URLs, JSON and XML. */
export function withoutEscapes(text: string): string {
  return text.includes('\\') || text.includes('%') || text.includes('&')
    ? text.replace(ESCAPE, readEscape)
    : text
}

/** Moves spans of `withoutEscapes(text)` to where they stand in `text`. */
export function spansWithEscapes<Item extends Span>(text: string, spans: Item[]): Item[] {
  const places = [...new Set(spans.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b)
  const moved = new Map<number, number>()
  const escapes = text.matchAll(ESCAPE)
  let next = escapes.next().value
  let shift = 0
  for (const place of places) {
    for (; next && next.index - shift < place; next = escapes.next().value)
      shift += next[0].length - readEscape(next[0]).length
    moved.set(place, place + shift)
  }
  return spans.map((span) => ({ ...span, start: moved.get(span.start)!, end: moved.get(span.end)! }))
}
