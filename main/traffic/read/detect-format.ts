import { WharfError } from '../../../shared/errors'
import { forEachToken } from '../../../shared/json-text'
import { END, type ByteWindow } from './byte-window'

/** Entries stand in an array somewhere in the document, one on each line, or simply one after another. */
export type Layout = 'wrapped' | 'lines' | 'sequence'

export type Detected =
  | { format: 'har' | 'ir' | 'charles'; layout: Layout }
  | { format: 'postman' | 'postman-environment' | 'mitmproxy' | 'vcr' }

/** A file from which nothing was read, because it is not traffic or is broken from its start. */
export class NotTraffic extends WharfError {
  constructor(file: string, what: string) {
    super('bad-input', `${file} ${what}.`)
  }
}

const WANTED = 'a HAR file, a Postman collection, IR records or another recording that Wharf reads'
const INSOMNIA = "is in Insomnia's own format. Export it from Insomnia as HAR instead"
const BRUNO =
  "looks like Bruno's own format. Export the collection from Bruno as a Postman collection instead"
const CHARLES =
  'is a Charles session in a form that Wharf does not read. Export it as a JSON session (.chlsj) or as HAR'
const FLOW_START = /^\d+:\d+:\w+[;,]/
const CASSETTE_START =
  /^(?:\s*(?:---|#.*|version: \d+|recorded_with: .*)\r?\n)*\s*(?:(?:http_)?interactions:|-\s+request:\s)/
const FIRST_SNIFF_BYTES = 4096
const MAX_SNIFF_BYTES = 4 * 1024 * 1024

/** The first of these top-level keys decides the format. A string is the reason why the file is unsupported. */
const BY_KEY = new Map<string, Detected | string>([
  ['"log"', { format: 'har', layout: 'wrapped' }],
  ['"entries"', { format: 'har', layout: 'wrapped' }],
  ['"records"', { format: 'ir', layout: 'wrapped' }],
  ['"request"', { format: 'ir', layout: 'lines' }],
  ['"response"', { format: 'ir', layout: 'lines' }],
  ['"item"', { format: 'postman' }],
  ['"collection"', { format: 'postman' }],
  ['"values"', { format: 'postman-environment' }],
  ['"environment"', { format: 'postman-environment' }],
  ['"requests"', 'is a Postman v1 collection. Import it into Postman and export it as Collection v2.1'],
  ['"collections"', 'is a Postman data dump. Export the collection itself, as Collection v2.1'],
  ['"openapi"', 'is an OpenAPI description, not traffic'],
  ['"swagger"', 'is an OpenAPI description, not traffic'],
  ['"__export_format"', INSOMNIA],
  ['"brunoConfig"', BRUNO],
  ['"environments"', BRUNO],
  ['"http_interactions"', { format: 'vcr' }],
  ['"constants"', 'looks like a Chrome net log. Export a HAR file from the Network panel instead'],
])

/** It comes before `request` in a Charles transaction, and is no key of a HAR entry or an IR record. */
const CHARLES_KEY = '"scheme"'

const BY_START: [RegExp, string][] = [
  [
    /^[^]{0,2000}<items burpVersion/,
    'holds items saved by Burp Suite. Export them as HAR instead, with its Logger++ extension',
  ],
  [/^\xac\xed|^[^]{0,300}<charles-session/, CHARLES],
  [/^(?:_type: export|type: \w+\.insomnia\.rest)/m, INSOMNIA],
  [/^meta \{\r?\n|^opencollection:/, BRUNO],
  [/^<(?:!doctype html|html|head|body|!--|meta|script|title|div)/i, `is an HTML page, not ${WANTED}`],
  [/^</, `is XML or HTML, not ${WANTED}`],
  [/^```/, 'is wrapped in a Markdown code fence. Remove the lines of backticks'],
  [/^\/[/*]/, 'starts with a comment, which JSON does not allow. Remove it'],
  [/^\{\s*(?:'|\xe2\x80\x9c)/, 'has single or curly quotes where JSON needs straight double ones'],
  [/^\{\\rtf/, 'is rich text (RTF). Save it as plain text'],
  [/^"\s*(?:\\[nr]|[[{])/, 'holds JSON inside a quoted string. Save the text itself, without the quotes'],
  [/^(?:---\s+)?(?:openapi|swagger):/, 'is an OpenAPI description, not traffic'],
  [/^version https:\/\/git-lfs/, 'is a Git LFS pointer. Fetch the real file with `git lfs pull`'],
  [
    /^(?:BZh\d|\xfd7zXZ|7z\xbc\xaf|Rar!)|^[^]{257}ustar/,
    'is an archive that Wharf cannot open (it reads gzip, zstd and zip). Unpack it first',
  ],
  [
    /^(?:\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4|M<\+)|^[^]{4}M<\+/,
    "is a packet capture. Convert it to HAR with a tool such as pcap2har, or record the traffic through Wharf's proxy",
  ],
]

/** Looks at the start of the text, and moves over nothing but white space. */
export async function detectFormat(window: ByteWindow, file: string): Promise<Detected> {
  if ((await window.peek()) === END) throw new NotTraffic(file, 'is empty')
  // The first attempt uses only the bytes that have arrived, so that a live stream is not blocked.
  for (let length = Math.min(window.unread, FIRST_SNIFF_BYTES); ; length *= 4) {
    const head = (await window.ahead(length)).toString('latin1')
    const isAll = head.length < length
    const verdict = classify(head, isAll || length >= MAX_SNIFF_BYTES, isAll)
    if (typeof verdict === 'string') throw new NotTraffic(file, verdict)
    if (verdict) return verdict
  }
}

/** Returns undefined if more input is needed, unless this is the last attempt. */
function classify(head: string, isLastLook: boolean, isAll: boolean): Detected | string | undefined {
  if (FLOW_START.test(head)) return { format: 'mitmproxy' }
  if (CASSETTE_START.test(head)) return { format: 'vcr' }
  const { key, isClosed } = readTop(head)
  if (head[0] === '[' && key === CHARLES_KEY) return { format: 'charles', layout: 'wrapped' }
  const known = BY_KEY.get(key)
  const isRecord = typeof known === 'object' && 'layout' in known && known.layout === 'lines'
  if (head[0] === '[' && isRecord) return { format: 'ir', layout: 'wrapped' }
  if (head[0] === '{' && known && !isRecord) return known
  if (hasRecordLine(head)) return { format: 'ir', layout: 'lines' }
  if (!isLastLook && head.length < FIRST_SNIFF_BYTES * 16) return undefined
  if (head[0] === '{' && isRecord)
    return { format: 'ir', layout: /^\{[^\r\n]*$/.test(head) && !isClosed && !isAll ? 'lines' : 'sequence' }
  const other = BY_START.find(([start]) => start.test(head))
  if (other) return other[1]
  if (head[0] !== '{' && head[0] !== '[') return `is not JSON, so it is not ${WANTED}`
  if (!isClosed && !isLastLook) return undefined
  return !isClosed && isAll ? 'is cut off before its first entry' : `is JSON, but not ${WANTED}`
}

/** Any line will do, because the first may be the damaged one. */
function hasRecordLine(head: string): boolean {
  const wholeLines = head.split('\n').slice(0, -1)
  return wholeLines.some(
    (line) =>
      line.trimEnd().endsWith('}') && line[0] === '{' && /^"re(?:quest|sponse)"$/.test(readTop(line).key),
  )
}

/** The first key of the first object that identifies a format, and whether the first value ends within the text. */
function readTop(head: string): { key: string; isClosed: boolean } {
  const keyDepth = head[0] === '[' ? 2 : 1
  const isTelling = (token: string): boolean => BY_KEY.has(token) || (keyDepth === 2 && token === CHARLES_KEY)
  let depth = 0
  let key = ''
  let previous = ''
  let isClosed = false
  forEachToken(head, (start, end) => {
    if (isClosed) return
    const token = head.slice(start, end)
    if (token === '{' || token === '[') depth++
    else if (token === '}' || token === ']') isClosed = --depth === 0
    else if (token === ':' && depth === keyDepth && !key && isTelling(previous)) key = previous
    previous = token
  })
  return { key, isClosed }
}
