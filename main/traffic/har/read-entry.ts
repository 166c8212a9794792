import { isObject } from '../../../shared/exact-json'
import {
  headerValue,
  type Exchange,
  type ExchangeRequest,
  type ExchangeResponse,
  type Pair,
} from '../../../shared/exchange'
import { docsOf } from '../docs'
import {
  badField,
  describeOddStatus,
  fieldsOf,
  listOf,
  methodOf,
  optionalAmount,
  optionalText,
  statusOf,
  textOf,
  timestampOf,
  type Fields,
} from '../lenient-fields'
import { readIntervention } from '../read-intervention'
import { splitUrl } from '../url'
import { readRequestBody, readResponseBody } from './read-bodies'
import { eventStreamBody, readFrames } from './read-frames'

/** Reads one of `log.entries`, as any exporter writes it. Throws if it holds no request. */
export function readHarEntry(entry: Fields): Exchange {
  if (!isObject(entry.request)) throw badField('request', 'is missing')
  const response = fieldsOf(entry.response)
  const request = readRequest(entry.request)
  const exchange: Exchange = {
    timestamp: timestampOf(entry.startedDateTime),
    source: 'har',
    httpVersion: optionalText(response.httpVersion) ?? optionalText(entry.request.httpVersion),
    durationMs: optionalAmount(entry.time),
    request,
    response: readResponse(response, request.method),
  }
  const error = errorOf(entry, response)
  if (error) exchange.error = error
  if (entry._webSocketMessages) exchange.frames = readFrames(entry)
  if (entry._eventSourceMessages && !exchange.response.body?.text)
    exchange.response.body = eventStreamBody(entry)
  if (isObject(entry._wharf)) restoreOwnFields(exchange, entry._wharf)
  return exchange
}

function readRequest(fields: Fields): ExchangeRequest {
  const method = methodOf(fields.method)
  const url = optionalText(fields.url)?.trim()
  if (!url)
    throw badField(
      'request.url',
      typeof fields.url === 'string' || !fields.url ? 'is missing' : 'is not text',
    )
  const { scheme, host, path, query } = splitUrl(url)
  const headers = readPairs(fields.headers)
  const request: ExchangeRequest = {
    method,
    scheme,
    host: host || (path.startsWith('/') ? headerValue(headers, 'host')?.toLowerCase() : undefined),
    path,
    // Exporters disagree on whether `queryString` is decoded, so the URL is believed first.
    query: url.includes('?') ? query : readPairs(fields.queryString),
    headers,
    contentType: headerValue(headers, 'content-type'),
    body: undefined,
  }
  readRequestBody(request, fields)
  return request
}

function readResponse(fields: Fields, method: string): ExchangeResponse {
  const headers = readPairs(fields.headers)
  const response: ExchangeResponse = {
    status: statusOf(fields.status),
    statusText: optionalText(fields.statusText),
    headers,
    contentType: headerValue(headers, 'content-type'),
    body: undefined,
  }
  readResponseBody(response, fields, method)
  return response
}

/** Leaves out HTTP/2's pseudo-headers, which only repeat the method, URL and status. */
export function readPairs(list: unknown): Pair[] {
  if (isObject(list)) return readPairs(Object.entries(list).map(([name, value]) => ({ name, value })))
  const pairs: Pair[] = []
  for (const item of listOf(list) as (Fields | null)[]) {
    const name = textOf(item?.name)
    if (name !== '' && name[0] !== ':') pairs.push([name, textOf(item!.value)])
  }
  return pairs
}

function errorOf(entry: Fields, response: Fields): string | undefined {
  const given = response._error ?? response._failureText ?? entry._error
  const error = optionalText(given) ?? optionalText(fieldsOf(given).message)
  if (error || statusOf(response.status) > 0 || !optionalAmount(response.status)) return error
  return describeOddStatus(response.status)
}

/** What Wharf's own exports hold beyond HAR 1.2. */
function restoreOwnFields(exchange: Exchange, own: Fields): void {
  exchange.id = optionalText(own.id)
  exchange.source = optionalText(own.source) ?? 'har'
  exchange.request.path = optionalText(own.path) ?? exchange.request.path
  exchange.request.pathTemplate = optionalText(own.pathTemplate)
  exchange.docs = docsOf(fieldsOf(own.docs))
  if (own.intervention) exchange.intervention = readIntervention(own.intervention)
  const unknown = listOf(own.unknown)
  if (unknown.includes('timestamp')) exchange.timestamp = undefined
  if (unknown.includes('duration')) exchange.durationMs = undefined
  if (unknown.includes('source')) exchange.source = undefined
  if (unknown.includes('scheme')) exchange.request.scheme = undefined
  if (unknown.includes('host')) exchange.request.host = undefined
}
