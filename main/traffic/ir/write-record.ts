import { unescape } from 'node:querystring'
import type {
  Exchange,
  ExchangeDocs,
  ExchangeRequest,
  ExchangeResponse,
  Pair,
} from '../../../shared/exchange'
import { describeOddStatus, statusOf, withoutUndefined } from '../lenient-fields'
import { bodyToJson, bodyToString } from './bodies'
import { EXTENSION } from './read-record'

export const IR_SOURCES = [
  'har',
  'playwright',
  'logging-transport',
  'proxy',
  'manual',
  'postman',
  'insomnia',
  'openapi',
  'swagger',
]
export const OPERATION_ID = /^[a-zA-Z_][a-zA-Z0-9_]*$/
export const MAX_SUMMARY = 120

/**
 * What goes in a record's extension field, which the IR schema does not allow. `needed` is what a description
 * is made from: notes on parameters and tags, why no response came, and what proxy rules did. `all` adds
 * details of the wire.
 */
export type Extensions = 'none' | 'needed' | 'all'

/** One line of JSON. It is put together as text, so that bodies keep every digit. */
export function irRecordJson(exchange: Exchange, extensions: Extensions = 'needed'): string {
  const { id, timestamp, source, request, response, durationMs, docs } = exchange
  const { method, scheme, host, path, pathTemplate } = request
  const requestFields = {
    method,
    scheme,
    host,
    path,
    pathTemplate,
    pathParams: pathParams(request),
    query: queryMap(request.query),
  }
  return objectOf([
    members({ id, timestamp, source: source && IR_SOURCES.includes(source) ? source : undefined }),
    `"request":${messageJson(requestFields, request)}`,
    `"response":${messageJson({ status: statusOf(response.status) }, response)}`,
    members({ durationMs, ...(docs && docsFields(docs)), [EXTENSION]: extensionOf(exchange, extensions) }),
  ])
}

function members(fields: object): string {
  return JSON.stringify(fields).slice(1, -1)
}

function objectOf(parts: (string | undefined)[]): string {
  return `{${parts.filter(Boolean).join(',')}}`
}

function messageJson(
  fields: object,
  { headers, contentType, body }: ExchangeRequest | ExchangeResponse,
): string {
  // Beside a content type, a missing `body` reads as unknown and `null` as none.
  const json = body ? bodyToJson(body, contentType) : contentType && 'null'
  return objectOf([
    members({ ...fields, headers: headerMap(headers), contentType }),
    json && `"body":${json}`,
  ])
}

function group(pairs: readonly Pair[]): [string, string[]][] {
  const groups = new Map<string, string[]>()
  for (const [name, value] of pairs) (groups.get(name) ?? groups.set(name, []).get(name)!).push(value)
  return [...groups]
}

function queryMap(query: readonly Pair[]): object | undefined {
  return withoutUndefined(
    Object.fromEntries(group(query).map(([name, values]) => [name, values.length > 1 ? values : values[0]])),
  )
}

const SEPARATORS = new Map([
  ['set-cookie', '\n'],
  ['cookie', '; '],
])

function headerMap(headers: readonly Pair[]): object | undefined {
  const groups = group(headers.map(([name, value]) => [name.toLowerCase(), value]))
  return withoutUndefined(
    Object.fromEntries(groups.map(([name, values]) => [name, values.join(SEPARATORS.get(name) ?? ', ')])),
  )
}

function pathParams({ path, pathTemplate }: ExchangeRequest): object | undefined {
  const values = path.split('/')
  const patterns = pathTemplate?.split('/') ?? []
  if (patterns.length !== values.length) return undefined
  const named = patterns.flatMap((pattern, index) =>
    /^\{[^{}]+\}$/.test(pattern) ? [[pattern.slice(1, -1), unescape(values[index]!)]] : [],
  )
  return withoutUndefined(Object.fromEntries(named))
}

function docsFields({
  operationId,
  summary,
  description,
  tags,
  deprecated,
  externalDocs,
}: ExchangeDocs): object {
  const letters = [...(summary ?? '')]
  const isLong = letters.length > MAX_SUMMARY
  return {
    operationId:
      operationId && (OPERATION_ID.test(operationId) ? operationId : operationId.replace(/\W|^(?=\d)/g, '_')),
    summary: isLong ? `${letters.slice(0, MAX_SUMMARY - 1).join('')}…` : summary,
    description: description ?? (isLong ? summary : undefined),
    tags,
    deprecated,
    externalDocs,
  }
}

function extensionOf(
  { docs, error: given, response, httpVersion, frames, intervention }: Exchange,
  extensions: Extensions,
): object | undefined {
  if (extensions === 'none') return undefined
  const status = statusOf(response.status)
  const error = status === response.status ? given : describeOddStatus(response.status)
  const needed = {
    parameters: docs?.parameters,
    form: docs?.form,
    tagDescriptions: docs?.tagDescriptions,
    error: status === 0 ? error : undefined,
    intervention,
  }
  if (extensions === 'needed') return withoutUndefined(needed)
  return withoutUndefined({
    ...needed,
    error,
    httpVersion,
    statusText: response.statusText,
    frames: frames?.map(({ direction, time, body }) => ({ direction, time, data: bodyToString(body) })),
  })
}
