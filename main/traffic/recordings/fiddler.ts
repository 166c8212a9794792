// A Fiddler archive (`.saz`) is a zip file. For session N it has the request's bytes in `raw/N_c.txt`,
// the response's in `raw/N_s.txt`, and times and flags in `raw/N_m.xml`.
import { WharfError } from '../../../shared/errors'
import { headerValue, type Exchange, type Pair } from '../../../shared/exchange'
import { plural } from '../../../shared/format'
import { methodOf, optionalAmount, statusOf, timestampOf } from '../lenient-fields'
import { splitUrl } from '../url'
import { messageOf, type EntryReader } from './recording'

/** Gives nothing for a name that the archive lacks. */
type ReadMember = (name: string) => Promise<Buffer | undefined>

interface WireMessage {
  startLine: string
  headers: Pair[]
  content: Buffer
}

const REQUEST_FILE = /^raw\/(\d+)_c\.txt$/
/** Of a session's `BitFlags`. */
const IS_HTTPS = 1
const MAX_INTERIM_RESPONSES = 100

export function isFiddlerArchive(names: readonly string[]): boolean {
  return names.some((name) => REQUEST_FILE.test(name))
}

export function readFiddlerArchive(
  names: readonly string[],
  read: ReadMember,
  file: string,
  onWarning: (message: string) => void,
): EntryReader[] {
  const sockets = names.filter((name) => name.endsWith('_w.txt')).length
  if (sockets > 0) onWarning(`${file}: the messages of ${plural(sockets, 'WebSocket')} were not read.`)
  return names
    .flatMap((name) => REQUEST_FILE.exec(name)?.[1] ?? [])
    .sort((a, b) => Number(a) - Number(b))
    .map((number) => () => readSession((ending) => read(`raw/${number}_${ending}`)))
}

async function readSession(read: ReadMember): Promise<Exchange> {
  const request = parseMessage((await read('c.txt'))!)
  const [, method, target = '', httpVersion] = /^(\S+) (.+?)(?: (HTTP\/\S+))?$/.exec(request.startLine) ?? []
  if (!method) throw new WharfError('bad-input', 'its request has no request line')
  let response = parseMessage((await read('s.txt')) ?? Buffer.alloc(0))
  for (let count = 1; /^\S+ 10[02-9]\b/.test(response.startLine) && response.content.length > 0; count++) {
    if (count > MAX_INTERIM_RESPONSES)
      throw new WharfError('limit', `it has more than ${MAX_INTERIM_RESPONSES} interim responses`)
    response = parseMessage(response.content)
  }
  const [, status, statusText] = /^HTTP\S* (\d+) ?(.*)/.exec(response.startLine) ?? []

  const metadata = String((await read('m.xml')) ?? '')
  const attribute = (name: string): string => new RegExp(`\\b${name}="([^"]*)"`).exec(metadata)?.[1] ?? ''
  // A time that was not taken is written as the year 1.
  const timeOf = (name: string): number => Math.max(0, Date.parse(attribute(name)) || 0)
  const [start, end] = [timeOf('ClientBeginRequest'), timeOf('ClientDoneResponse')]
  const scheme = Number(attribute('BitFlags')) & IS_HTTPS ? 'https' : 'http'
  const host = headerValue(request.headers, 'host')
  return {
    timestamp: timestampOf(start || undefined),
    source: 'fiddler',
    httpVersion,
    durationMs: start && end ? optionalAmount(end - start) : undefined,
    request: {
      method: methodOf(method),
      ...splitUrl(target.startsWith('/') && host ? `${scheme}://${host}${target}` : target),
      ...(await messageOf(request.headers, request.content)),
    },
    response: {
      status: statusOf(status),
      statusText: statusText || undefined,
      ...(await messageOf(response.headers, response.content)),
    },
  }
}

function parseMessage(bytes: Buffer): WireMessage {
  const blankLine = /\r?\n\r?\n/.exec(bytes.toString('latin1'))
  const [startLine = '', ...lines] = bytes.toString('utf8', 0, blankLine?.index).split(/\r?\n/)
  const headers = lines.flatMap((line): Pair[] => {
    const colon = line.indexOf(':')
    return colon > 0 ? [[line.slice(0, colon), line.slice(colon + 1).trim()]] : []
  })
  const content = bytes.subarray(blankLine ? blankLine.index + blankLine[0].length : bytes.length)
  const isChunked = /chunked/i.test(headerValue(headers, 'transfer-encoding') ?? '')
  return { startLine, headers, content: isChunked ? withoutChunking(content) : content }
}

/** Content that is not in chunks after all stays as it is. */
function withoutChunking(content: Buffer): Buffer {
  const chunks: Buffer[] = []
  for (let at = 0; at < content.length;) {
    const [line, size] = /^([\da-f]{1,8})(?:;.*)? *\r\n/i.exec(content.toString('latin1', at, at + 200)) ?? []
    if (!line && at === 0) return content
    const length = Number.parseInt(size ?? '0', 16)
    if (length === 0) break
    at += line!.length
    chunks.push(content.subarray(at, at + length))
    at += length + '\r\n'.length
  }
  return Buffer.concat(chunks)
}
