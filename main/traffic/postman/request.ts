import { STATUS_CODES } from 'node:http'
import { isObject } from '../../../shared/exact-json'
import {
  headerValue,
  type Exchange,
  type ExchangeRequest,
  type ExchangeResponse,
  type Pair,
  type ParameterDocs,
} from '../../../shared/exchange'
import {
  badField,
  fieldsOf,
  listOf,
  methodOf,
  optionalAmount,
  optionalText,
  statusOf,
  textOf,
  type Fields,
} from '../lenient-fields'
import { authOf, credentialOf, withKeyNoted } from './auth'
import { formDocsOf, readBody, textBody } from './body'
import { itemsOf, type Item } from './items'
import type { PostmanOptions } from './options'
import { fitsTemplate, parameterName, readUrl, type PostmanUrl } from './url'
import type { Variables } from './variables'

export interface RequestContext {
  variables: Variables
  /** Inherited from the folders and the collection. */
  auth: Fields
  options: PostmanOptions
}

/** A request may be no more than its URL. */
export function requestFields(request: unknown): Fields {
  return typeof request === 'string' ? { url: request } : fieldsOf(request)
}

/** One exchange for each saved response. With none saved there is one, whose status is 0. */
export function readRequestItem(item: Fields, inherited: RequestContext): Exchange[] {
  const fields = requestFields(item.request)
  const context = { ...inherited, auth: authOf(fields.auth, inherited.auth) }
  const url = readUrl(fields.url, context.variables, context.options.baseUrl)
  if (!url) throw badField('request.url', 'is empty')
  const own = readRequest(fields, url, context)
  const parameters = parameterDocs(url, itemsOf(fields.header))
  // The order of these fields is part of a stored fingerprint.
  const exchangeOf = (
    request: ExchangeRequest,
    auth: Fields,
    response: ExchangeResponse,
    durationMs?: number,
  ): Exchange => ({
    source: 'postman',
    durationMs,
    request,
    response,
    docs: {
      parameters: withKeyNoted(parameters, request, auth, context.variables),
      form: formDocsOf(fieldsOf(fields.body)),
    },
  })
  const saved = listOf(item.response).filter(isObject)
  if (saved.length === 0) return [exchangeOf(own, context.auth, { status: 0, headers: [] })]
  return saved.map((example) => {
    const original = requestFields(example.originalRequest)
    return exchangeOf(
      readOriginalRequest(original, own, context),
      authOf(original.auth, context.auth),
      readResponse(example),
      optionalAmount(example.responseTime),
    )
  })
}

function readRequest(
  fields: Fields,
  url: PostmanUrl,
  { variables, auth, options }: RequestContext,
): ExchangeRequest {
  const { includeDisabled = false } = options
  const isSent = ({ disabled }: Item): boolean => includeDisabled || !disabled
  let query = url.query.filter(isSent).map(({ key, value }): Pair => [key, value])
  let headers = itemsOf(fields.header)
    .filter(isSent)
    .map(({ key, value }): Pair => [variables.fill(key).trim(), variables.fill(value)])

  const credential = options.auth === false ? undefined : credentialOf(auth, variables)
  if (options.auth === false) headers = without(headers, 'authorization')
  if (credential?.in === 'header') headers = [...without(headers, credential.pair[0]), credential.pair]
  if (credential?.in === 'query') query = [...without(query, credential.pair[0]), credential.pair]

  const { scheme, host, path, pathTemplate } = url
  const method = methodOf(variables.fill(fields.method) || 'GET')
  const body = readBody(
    fieldsOf(fields.body),
    headerValue(headers, 'content-type'),
    variables,
    includeDisabled,
  )
  return { method, scheme, host, path, pathTemplate, query, headers, ...body }
}

function without(pairs: Pair[], name: string): Pair[] {
  return pairs.filter(([key]) => key.toLowerCase() !== name.toLowerCase())
}

/** An example shows its parent's operation, even if it was saved against another server or with an id filled in. */
function readOriginalRequest(
  fields: Fields,
  parent: ExchangeRequest,
  context: RequestContext,
): ExchangeRequest {
  const url = readUrl(fields.url, context.variables, context.options.baseUrl)
  if (!url) return parent
  const { scheme, host, pathTemplate, method } = parent
  const fitsParent = pathTemplate !== undefined && fitsTemplate(url.path, pathTemplate)
  return readRequest(
    { ...fields, method: fields.method || method },
    { ...url, scheme, host, pathTemplate: fitsParent ? pathTemplate : url.pathTemplate },
    { ...context, auth: authOf(fields.auth, context.auth) },
  )
}

function readResponse(example: Fields): ExchangeResponse {
  const statusText = optionalText(example.status)
  const headers = itemsOf(example.header)
    .filter(({ disabled }) => !disabled)
    .map(({ key, value }): Pair => [key, value])
  const contentType = headerValue(headers, 'content-type')
  return {
    status: statusOf(
      example.code ?? Object.keys(STATUS_CODES).find((code) => STATUS_CODES[code] === statusText),
    ),
    statusText,
    headers,
    contentType,
    ...textBody(textOf(example.body), contentType, example._postman_previewlanguage),
  }
}

function parameterDocs(url: PostmanUrl, headers: Item[]): ParameterDocs[] {
  const pathVariables = url.pathVariables.map((item) => ({
    ...item,
    key: parameterName(item.key),
    disabled: false,
  }))
  const lists = [
    ['path', pathVariables],
    ['query', url.query],
    ['header', headers],
  ] as const
  return lists.flatMap(([place, items]) => {
    const sent = new Set(items.filter(({ disabled }) => !disabled).map(({ key }) => key))
    const noted = items.filter(({ key, description }) => description || !sent.has(key))
    return [...new Map(noted.map((item) => [item.key, item])).values()].map(({ key, description }) => ({
      in: place,
      name: key,
      description,
      optional: !sent.has(key),
    }))
  })
}
