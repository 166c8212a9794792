import {
  headerValue,
  urlOf,
  type Body,
  type Exchange,
  type ExchangeRequest,
  type Pair,
} from '../../../shared/exchange'
import { bodySize } from '../bodies'
import { withoutUndefined } from '../lenient-fields'
import { BINARY_OPCODE, TEXT_OPCODE } from './read-frames'

/** HAR demands a time and a host. These stand in where none is known, and `_wharf.unknown` says so. */
const NO_TIME = '1970-01-01T00:00:00.000Z'
const NO_HOST = 'unknown.invalid'
const NOT_IN_URL = /[^\w.~!$&'()*+,;=:@/?%-]|%(?![\da-f]{2})/giu

/** An entry of HAR 1.2, from which `readHarEntry` gets the same exchange back. */
export function toHarEntry(exchange: Exchange): object {
  const { request, response, httpVersion = '', durationMs = 0 } = exchange
  const common = { httpVersion, cookies: [], headersSize: -1 }
  return {
    startedDateTime: exchange.timestamp ?? NO_TIME,
    time: durationMs,
    request: {
      method: request.method,
      url: validUrl(request),
      ...common,
      headers: namesAndValues(request.headers),
      queryString: namesAndValues(request.query),
      bodySize: bodySize(request.body) ?? -1,
      postData: request.body && {
        mimeType: request.contentType ?? '',
        ...contentOf(request.body, '_encoding'),
      },
    },
    response: {
      status: response.status,
      statusText: response.statusText ?? '',
      ...common,
      headers: namesAndValues(response.headers),
      redirectURL: headerValue(response.headers, 'location') ?? '',
      bodySize: -1,
      content: {
        size: bodySize(response.body) ?? -1,
        mimeType: response.contentType ?? '',
        ...contentOf(response.body, 'encoding'),
      },
      _error: exchange.error,
    },
    cache: {},
    timings: { send: 0, wait: durationMs, receive: 0 },
    _webSocketMessages: exchange.frames?.map(({ direction, time, body }) => ({
      type: direction === 'sent' ? 'send' : 'receive',
      time: time === undefined ? -1 : time / 1000,
      opcode: body.encoding ? BINARY_OPCODE : TEXT_OPCODE,
      data: body.text ?? '',
    })),
    _wharf: ownFields(exchange),
  }
}

function namesAndValues(pairs: readonly Pair[]): object[] {
  return pairs.map(([name, value]) => ({ name, value }))
}

/** HAR has an `encoding` for responses only. Custom fields must start with an underscore. */
function contentOf(body: Body | undefined, encodingField: 'encoding' | '_encoding'): object {
  if (!body) return { text: '' }
  if (body.text === undefined) return { _omitted: true, comment: 'The body was not kept.' }
  return { text: body.text, [encodingField]: body.encoding, _truncated: body.truncated }
}

function validPath(path: string): string {
  return path.replace(NOT_IN_URL, (char) =>
    Buffer.from(char).toString('hex').toUpperCase().replace(/../g, '%$&'),
  )
}

function validUrl(request: ExchangeRequest): string {
  const host = request.host ?? (request.path.startsWith('/') ? NO_HOST : undefined)
  return urlOf({ ...request, host, path: validPath(request.path) })
}

function ownFields(exchange: Exchange): object | undefined {
  const { id, source, timestamp, durationMs, request, docs, intervention } = exchange
  const { scheme, host, path, pathTemplate } = request
  const known = { timestamp, duration: durationMs, source, scheme, host }
  const unknown = Object.entries(known).flatMap(([name, value]) => (value === undefined ? [name] : []))
  return withoutUndefined({
    id,
    source: source === 'har' ? undefined : source,
    path: validPath(path) === path ? undefined : path,
    pathTemplate,
    docs,
    intervention,
    unknown: unknown.length > 0 ? unknown : undefined,
  })
}
