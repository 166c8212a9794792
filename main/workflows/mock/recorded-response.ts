// Turns a recorded response into one that can be sent from here.
import { setTimeout as sleep } from 'node:timers/promises'
import { HTTP_TOKEN, mediaTypeOf, type Pair } from '../../../shared/exchange'
import { endToEnd } from '../../capture/proxy/headers'
import { cookieThroughProxy } from '../../capture/proxy/reverse'
import { toPairs } from '../../capture/raw-exchange'
import type { Part } from './ranges'
import type { Details, Recording } from './recording'

/** A larger body is sent from disk in pieces, and takes no values of the request. */
export const LARGEST_HELD = 4_000_000
const PIECE_BYTES = 250_000

/** They describe the bytes on the wire, or would outlast the replay in a browser, or make it call another host. */
const DROPPED_HEADER =
  /^(?:content-(?:type|length|encoding|md5|digest|security-policy.*)|(?:repr-)?digest|trailer|date|age|expires|pragma|cache-control|accept-ranges|access-control-.*|strict-transport-security|public-key-pins.*|alt-svc|nel|report-to|reporting-endpoints|expect-ct|clear-site-data|x-wharf-.*)$/i
const EVENT_GAP_MS = 50
const LONGEST_STREAM_MS = 2000

/** `rewrite` gets each name in lower case. */
export function recordedHeaders(
  details: Details,
  ownHost: string,
  rewrite: (name: string, value: string) => string,
): Pair[] {
  const { contentType, isBinary, time } = details
  const kept = toPairs(endToEnd(details.headers.flat())).filter(
    ([name]) => HTTP_TOKEN.test(name) && !DROPPED_HEADER.test(name),
  )
  // Browsers export repeated headers as lines of one.
  const headers = kept.flatMap(([name, lines]) =>
    lines.split(/\r?\n/).map((value): Pair => {
      const folded = name.toLowerCase()
      return [name, folded === 'set-cookie' ? localCookie(value, time) : rewrite(folded, value)]
    }),
  )
  // Text is kept as UTF-8, whatever it came as.
  if (contentType)
    headers.push([
      'content-type',
      isBinary ? contentType : contentType.replace(/charset=(?!"?utf-8)[^;]*/i, 'charset=utf-8'),
    ])
  return [
    ...headers.map(([name, value]): Pair => [
      name,
      value.replace(/[^\t -~]+/g, (text) => encodeURI(Buffer.from(text).toString())),
    ]),
    ['cache-control', 'no-store'],
    // A recorded page runs, and can reach nothing but the mock, even by an address that it puts together itself.
    [
      'content-security-policy',
      `default-src 'self' ws://${ownHost} 'unsafe-inline' 'unsafe-eval' data: blob:; form-action 'self'`,
    ],
  ]
}

/** A cookie that was good when it was recorded is good today. */
function localCookie(cookie: string, recordedAt: number): string {
  return cookieThroughProxy(cookie, '').replace(/;\s*expires=([^;]*)/i, (whole, date: string) =>
    Date.parse(date) > recordedAt ? '' : whole,
  )
}

/** The body with `change` made to its text. A large one is changed piece by piece, as Latin-1. */
export function recordedBody(
  { file }: Recording,
  { body, isBinary, contentType }: Details,
  change: (text: string, isWhole: boolean) => string,
): Buffer | AsyncIterable<Buffer> | undefined {
  if (body === undefined) return undefined
  const length = file.lengthAt(body)
  const isPage = mediaTypeOf(contentType) === 'text/html'
  const changed = (text: string, isWhole: boolean): string =>
    change(isPage ? withoutChecks(text) : text, isWhole)
  if (length <= LARGEST_HELD)
    return isBinary ? file.read(body) : Buffer.from(changed(file.read(body).toString(), true))
  return (async function* () {
    for (let start = 0; start < length;) {
      let piece = file.read(body, start, PIECE_BYTES)
      // No address holds a quote or a space, so none is cut in two.
      const end = Math.max(piece.lastIndexOf('"'), piece.lastIndexOf(' '), piece.lastIndexOf('\n'))
      if (!isBinary && end > 0 && start + piece.length < length) piece = piece.subarray(0, end)
      start += piece.length
      yield isBinary ? piece : Buffer.from(changed(piece.toString('latin1'), false), 'latin1')
    }
  })()
}

/** Bytes of a body as they were recorded. */
export async function* recordedPart({ file }: Recording, body: number, part: Part): AsyncGenerator<Buffer> {
  const end = Math.min(part.start + part.length, file.lengthAt(body))
  for (let at = part.start; at < end; at += PIECE_BYTES)
    yield file.read(body, at, Math.min(PIECE_BYTES, end - at))
}

/** A page's hashes of its scripts, and its own policy, would refuse what has been rewritten. */
function withoutChecks(html: string): string {
  return html
    .replace(/\sintegrity=(?:"sha[^"]{0,500}"|'sha[^']{0,500}'|sha[\w+/=-]+)/gi, '')
    .replace(/http-equiv=["']?content-security-policy["']?/gi, 'name="recorded-policy"')
}

/** The events one by one, from after `lastEventId` on. With `staysOpen`, it then waits for the client to leave. */
export async function* eventStream(
  text: string,
  { durationMs }: Details,
  { lastEventId, staysOpen, signal }: { lastEventId?: string; staysOpen: boolean; signal: AbortSignal },
): AsyncGenerator<string> {
  const all = text.split(/(?<=\n\n|\r\n\r\n)/).filter(Boolean)
  const seen = lastEventId ? all.findIndex((event) => /^id: ?(.*)/m.exec(event)?.[1] === lastEventId) : -1
  const gap = Math.min(EVENT_GAP_MS, Math.min(durationMs, LONGEST_STREAM_MS) / all.length)
  for (const event of all.slice(seen + 1)) {
    yield event
    if (gap >= 1) await sleep(gap, undefined, { signal })
  }
  if (staysOpen && !signal.aborted) await new Promise((resolve) => signal.addEventListener('abort', resolve))
}
