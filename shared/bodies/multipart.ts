// Reads multipart bodies (RFC 2046, section 5.1) and forms (RFC 7578). Recordings are often damaged, so
// bare line feeds, a missing or wrong boundary parameter, and a body that was cut off are read too.
import type { Span } from './spans'

/** The span is that of the part's content. */
export interface Part extends Span {
  name?: string
  /** Set for every file, even one without a name. */
  fileName?: string
  contentType?: string
}

/** `decodeHead` is for a `text` in which each character stands for a byte: headers are UTF-8. */
export function readMultipart(
  text: string,
  contentType: string,
  decodeHead: (head: string) => string = (head) => head,
): Part[] {
  const declared = boundaryOf(contentType)
  let spans = declared ? splitAt(text, declared) : []
  if (spans.length === 0) {
    const seen = /^\ufeff?--(.{0,199}\S)/m.exec(text)?.[1]
    if (seen) spans = splitAt(text, seen)
  }
  return spans.flatMap(({ start, end }) => {
    const whole = text.slice(start, end)
    // A part without content may lack the blank line too.
    const gap = /(?:^|\r?\n)(?:\r?\n|$)/.exec(whole)
    if (!gap || whole === '') return []
    const head = decodeHead(whole.slice(0, gap.index))
    return { ...readHead(head), start: start + gap.index + gap[0].length, end }
  })
}

export function boundaryOf(contentType: string): string | undefined {
  return parametersOf(contentType).get('boundary') || undefined
}

/** What lies between delimiter lines. The line break before a delimiter belongs to the delimiter. */
function splitAt(text: string, boundary: string): Span[] {
  const delimiter = `--${boundary}`
  const restOfLine = /(--)?[ \t]*(?:\r?\n|\r?$)(?=(content-disposition:)?)/iy
  const spans: Span[] = []
  let start: number | undefined
  for (let at = text.indexOf(delimiter); at >= 0; at = text.indexOf(delimiter, at + delimiter.length)) {
    restOfLine.lastIndex = at + delimiter.length
    const [rest, isLast, opensField] = restOfLine.exec(text) ?? []
    const lineBreak = text[at - 1] !== '\n' ? 0 : text[at - 2] === '\r' ? 2 : 1
    const startsLine = lineBreak > 0 || at === (text[0] === '\ufeff' ? 1 : 0)
    // Hand-written clients forget the line break, and the field that follows may hold a secret.
    if (rest === undefined || !(startsLine || opensField)) continue
    if (start !== undefined) spans.push({ start, end: Math.max(start, at - lineBreak) })
    if (isLast) return spans
    start = restOfLine.lastIndex
  }
  return start === undefined ? spans : [...spans, { start, end: text.length }]
}

function readHead(head: string): Omit<Part, keyof Span> {
  const unfolded = head.replace(/\r?\n(?=[ \t])/g, '')
  const parameters = parametersOf(/^content-disposition:(.*)/im.exec(unfolded)?.[1] ?? '')
  return {
    name: unescapeName(parameters.get('name')),
    fileName: decodeExtended(parameters.get('filename*')) ?? unescapeName(parameters.get('filename')),
    contentType: /^content-type:(.*)/im.exec(unfolded)?.[1]!.trim(),
  }
}

/** Browsers do not escape a backslash, so one before the closing quote is part of the value. */
const PARAMETER = /;\s*([\w*-]+)\s*=\s*(?:"((?:\\"(?!;|$)|[^"]){0,2000})|([^;]*))/g

/** By lower-case name. Of two with one name, the first counts. */
function parametersOf(header: string): Map<string, string> {
  const pairs = Array.from(header.matchAll(PARAMETER), ([, name, quoted, bare]): [string, string] => [
    name!.toLowerCase(),
    quoted?.replaceAll('\\"', '"') ?? bare!.trim(),
  ])
  return new Map(pairs.reverse())
}

/** The three characters that browsers escape in the names of fields and files. */
function unescapeName(name: string | undefined): string | undefined {
  return name?.replace(/%(?:22|0D|0A)/g, decodeURIComponent)
}

/** `UTF-8''na%C3%AFve.txt` (RFC 8187). Forms should not use it, but .NET's do. */
function decodeExtended(value: string | undefined): string | undefined {
  const encoded = value?.replace(/^[^']*'[^']*'/, '')
  try {
    return encoded && decodeURIComponent(encoded)
  } catch {
    return encoded
  }
}
