import { isObject, mayHoldInexactNumber, parseExact } from '../../../shared/exact-json'
import {
  headerValue,
  type Body,
  type Exchange,
  type Pair,
  type WebSocketFrame,
} from '../../../shared/exchange'
import { mayHaveBody } from '../bodies'
import { docsOf } from '../docs'
import {
  badField,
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
import { normalHost, splitUrl, type UrlParts } from '../url'
import { bodyFromString, bodySources } from './bodies'

/** The field under which a record holds what the IR schema has no place for. */
export const EXTENSION = 'x-wharf'

/** Reads an IR record. `source` is its JSON text, from which bodies are taken digit for digit. */
export function readIrRecord(record: Fields, source: string): Exchange {
  const { request, response } = record
  if (!isObject(request)) throw badField('request', 'is missing')
  const method = methodOf(request.method)
  const target = request.path ?? request.url
  if (typeof target !== 'string') throw badField('request.path', 'is missing')
  if (!isObject(response)) throw badField('response', 'is missing')
  const status = statusOf(response.status)
  if (status === 0 && response.status !== 0)
    throw badField('response.status', 'is not a number from 100 to 599')

  const own = fieldsOf(record[EXTENSION])
  const bodies = bodySources(source)
  const { scheme, host, path, query } = readAddress(request, target, source)
  const frames = listOf(own.frames).map(readFrame)
  return {
    id: textOf(record.id) || undefined,
    timestamp: timestampOf(record.timestamp),
    source: optionalText(record.source),
    httpVersion: optionalText(own.httpVersion),
    durationMs: optionalAmount(record.durationMs),
    request: {
      method,
      scheme,
      host,
      path,
      pathTemplate: optionalText(request.pathTemplate),
      query,
      ...readMessage(request, bodies.request, method !== 'GET' && method !== 'HEAD'),
    },
    response: {
      status,
      statusText: optionalText(own.statusText),
      ...readMessage(response, bodies.response, mayHaveBody(status, method)),
    },
    error: optionalText(own.error),
    frames: frames.length > 0 ? frames : undefined,
    docs: docsOf({
      ...record,
      parameters: own.parameters,
      form: own.form,
      tagDescriptions: own.tagDescriptions,
    }),
    intervention: readIntervention(own.intervention),
  }
}

/** A field of its own wins over what `path`, or a `url` beside it, says of the same part. */
function readAddress(request: Fields, path: string, source: string): UrlParts {
  const named = optionalText(request.host)
  const inHost: Partial<UrlParts> = named?.includes('://') ? splitUrl(named) : { host: named }
  const inUrl = splitUrl(textOf(request.url))
  const inPath = splitPath(path, inHost.host)
  const scheme =
    request.scheme === 'http' || request.scheme === 'https'
      ? request.scheme
      : (inHost.scheme ?? inPath.scheme ?? inUrl.scheme)
  const query = readQuery(request, source)
  const names = new Set(query.map(([name]) => name))
  const written = inPath.query.length > 0 ? inPath.query : inUrl.query
  return {
    scheme,
    host: inHost.host ? normalHost(inHost.host, scheme ?? 'https') : (inPath.host ?? inUrl.host),
    path: inPath.path,
    query: [...written.filter(([name]) => !names.has(name)), ...query],
  }
}

/** By itself `v1.0/me` reads as a host and a path. Beside another host, it is all path. */
function splitPath(path: string, host: string | undefined): UrlParts {
  const parts = splitUrl(path)
  const isAllPath = host && parts.host && parts.host !== normalHost(host, 'https') && !/^\w+:\/\//.test(path)
  return isAllPath ? splitUrl(`/${path}`) : parts
}

function readQuery({ query }: Fields, source: string): Pair[] {
  const hasNumber = Object.values(fieldsOf(query)).some((value) => [value].flat().some(Number.isFinite))
  const exact =
    hasNumber && mayHoldInexactNumber(source) ? fieldsOf(fieldsOf(parseExact(source)).request).query : query
  return readPairs(exact)
}

function readPairs(map: unknown): Pair[] {
  const pairs: Pair[] = []
  for (const [name, value] of Object.entries(fieldsOf(map))) {
    if (name === '' || name[0] === ':') continue
    for (const item of Array.isArray(value) ? value : [value]) pairs.push([name, textOf(item)])
  }
  return pairs
}

function readMessage(
  fields: Fields,
  bodySource: string | undefined,
  expectsBody: boolean,
): { headers: Pair[]; contentType?: string; body?: Body } {
  // Cookies cannot be joined by commas, so they stand on lines of their own.
  const headers = readPairs(fields.headers).flatMap(([name, value]): Pair[] =>
    value.includes('\n') ? value.split('\n').map((line) => [name, line]) : [[name, value]],
  )
  const contentType = optionalText(fields.contentType) ?? headerValue(headers, 'content-type')
  const { body } = fields
  if (body === undefined) return { headers, contentType, body: contentType && expectsBody ? {} : undefined }
  if (body === null || body === '') return { headers, contentType }
  if (typeof body === 'string') return { headers, contentType, body: bodyFromString(body) }
  return { headers, contentType: contentType ?? 'application/json', body: { text: bodySource } }
}

function readFrame(value: unknown): WebSocketFrame {
  const { direction, time, data } = fieldsOf(value)
  return {
    direction: direction === 'sent' ? 'sent' : 'received',
    time: optionalAmount(time),
    body: typeof data === 'string' ? bodyFromString(data) : {},
  }
}
