// Headers here are flat lists of alternating names and values, which keep order, case and repeats.
import type { IncomingHttpHeaders } from 'node:http'
import { rawHeader, toPairs } from '../raw-exchange'

const HOP_BY_HOP = new Set([
  'connection',
  'http2-settings',
  'keep-alive',
  'proxy-authorization',
  'proxy-connection',
  'te',
  'transfer-encoding',
  'upgrade',
])

/** Leaves out the headers that are about one connection only, and HTTP/2's pseudo-headers. */
export function endToEnd(headers: readonly string[]): string[] {
  const named = connectionOptions(headers)
  const kept: string[] = []
  for (let at = 0; at < headers.length; at += 2) {
    const [name, value] = [headers[at]!.toLowerCase(), headers[at + 1]!]
    // Trailers are passed on, and gRPC servers insist on hearing so. No other transfer coding is asked for.
    if (name === 'te' && /\btrailers\b/i.test(value)) kept.push(headers[at]!, 'trailers')
    // Node undoes `chunked` alone, so a coding under it is still on the body and keeps its label.
    else if (name === 'transfer-encoding' && value.includes(',')) kept.push(headers[at]!, value)
    else if (!HOP_BY_HOP.has(name) && name[0] !== ':' && !named.includes(name)) kept.push(headers[at]!, value)
  }
  return kept
}

/** The names on every `Connection` line. */
function connectionOptions(headers: readonly string[]): string[] {
  const names: string[] = []
  for (let at = 0; at < headers.length; at += 2) {
    if (headers[at]!.toLowerCase() === 'connection')
      names.push(...headers[at + 1]!.toLowerCase().split(/\s*,\s*/))
  }
  return names
}

/** An HTTP/2 request's headers as HTTP/1.1 has them: with `Host`, and with its cookies on one line. */
export function fromHttp2Request(headers: readonly string[]): string[] {
  const pairs = toPairs(endToEnd(headers))
  const cookies = pairs.filter(([name]) => name === 'cookie').map(([, value]) => value)
  return [
    'host',
    rawHeader(headers, ':authority') ?? rawHeader(headers, 'host') ?? '',
    ...pairs.filter(([name]) => name !== 'cookie' && name !== 'host').flat(),
    ...(cookies.length > 0 ? ['cookie', cookies.join('; ')] : []),
  ]
}

/** Node refuses a second value for headers such as `Content-Type`, so repeats are joined, except cookies. */
export function toHttp2Headers(headers: readonly string[]): Record<string, string | string[]> {
  const grouped = new Map<string, string[]>()
  for (const [name, value] of toPairs(headers))
    grouped.set(name.toLowerCase(), [...(grouped.get(name.toLowerCase()) ?? []), value])
  return Object.fromEntries(
    [...grouped].map(([name, values]) => [name, name === 'set-cookie' ? values : values.join(', ')]),
  )
}

export function flattenHeaders(headers: IncomingHttpHeaders): string[] {
  return Object.entries(headers)
    .filter(([name]) => !name.startsWith(':'))
    .flatMap(([name, values = []]) => [values].flat().flatMap((value) => [name, value]))
}

/** The bytes that begin an HTTP/1.1 message. */
export function messageHead(firstLine: string, headers: readonly string[]): Buffer {
  const lines = [firstLine, ...toPairs(headers).map(([name, value]) => `${name}: ${value}`)]
  return Buffer.from(`${lines.join('\r\n')}\r\n\r\n`, 'latin1')
}

/** Headers for a response that the proxy writes itself. They stop browsers from sniffing the text as HTML. */
export function plainTextHeaders(reason: string, more: string[] = []): { headers: string[]; body: Buffer } {
  const body = Buffer.from(`Wharf: ${reason}\n`)
  const kind = ['Content-Type', 'text/plain; charset=utf-8', 'X-Content-Type-Options', 'nosniff']
  return { headers: [...more, ...kind, 'Content-Length', String(body.length)], body }
}
