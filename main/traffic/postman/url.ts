import { unescape } from 'node:querystring'
import type { ExchangeRequest } from '../../../shared/exchange'
import { fieldsOf, textOf, type Fields } from '../lenient-fields'
import { normalHost } from '../url'
import { itemsOf, type Item } from './items'
import { PLACEHOLDER, type Variables } from './variables'

export interface PostmanUrl extends Pick<ExchangeRequest, 'scheme' | 'host' | 'path' | 'pathTemplate'> {
  /** Filled in and decoded. Disabled ones are among them. */
  query: Item[]
  pathVariables: Item[]
}

const ORIGIN = /^(?:([^/?#:]+):\/\/)?(?:[^/?#]*@)?([^/?#]*)/
const LOCAL_HOST = /^(?:localhost|[\d.]+|\[[\da-f:]+\])(?::|$)/i
const ONE_SEGMENT = /^(?!:)[^/?#{]{1,500}$/
const VERSION = /^v\d[\d.]*(?:(?:alpha|beta)\d*)?$/i
const ADDRESS_WORD =
  /^(?:api|base|root|context)?(?:version|ver|prefix|path|url|endpoint|resource|service|stage|env|environment)?$/i

/** Gives nothing for an empty URL. */
export function readUrl(url: unknown, variables: Variables, baseUrl?: string): PostmanUrl | undefined {
  const fields = typeof url === 'string' ? { raw: url } : fieldsOf(url)
  const written = addressOf(fields).trim()
  if (written === '') return undefined
  const filled = fillAroundParameters(baseUrl ? rebase(written, baseUrl) : written, variables).trim()
  const [, address = '', search = ''] = /^([^?#]*)(?:\?([^#]*))?/.exec(filled)!
  const [origin, protocol, authority = ''] = ORIGIN.exec(address)!
  const isPlain = protocol ? /^(?:http|ws)$/i.test(protocol) : LOCAL_HOST.test(authority)
  const scheme = isPlain ? 'http' : 'https'
  const hasHost = authority !== '' && !authority.includes('{{')
  const pathVariables = itemsOf(fields.variable)
  const query = [...search.split('&').flatMap(queryItem), ...itemsOf(fields.query)]
  return {
    scheme: hasHost ? scheme : undefined,
    host: hasHost ? normalHost(authority, scheme) : undefined,
    // A base URL that ends in a slash leaves two.
    ...readPath(address.slice(origin.length).replace(/\/{2,}/g, '/') || '/', pathVariables, variables),
    query: query.map((item) => {
      const fill = (text: string): string => unescape(item.disabled ? text : variables.fill(text))
      return { ...item, key: fill(item.key), value: fill(item.value) }
    }),
    pathVariables,
  }
}

/** Leaves the path's parameters for `readPath`, which needs their names. */
function fillAroundParameters(address: string, variables: Variables): string {
  const [pathStart, pathEnd] = [ORIGIN.exec(address)![0].length, address.search(/[?#]|$/)]
  return variables.fill(
    address,
    (name, value, offset) => offset > pathStart && offset < pathEnd && isParameterValue(name, value),
  )
}

/** A variable in a path is a parameter, unless it is a part of the API's address, as `{{apiVersion}}` is. */
function isParameterValue(name: string, value: string): boolean {
  const lastWord = name.split(/[\s_.-]|(?<=[a-z])(?=[A-Z])/).at(-1)!
  return ONE_SEGMENT.test(value) && !VERSION.test(value) && !ADDRESS_WORD.test(lastWord)
}

/** Postman sends what the parts say; `raw` is what was last typed. The query is included only if it has no list. */
function addressOf({ raw, protocol, host, port, path, query }: Fields): string {
  const [typed = '', search] = textOf(raw).split(/\?(.*)/s)
  const suffix = search && !Array.isArray(query) ? `?${search}` : ''
  const hostText = joinParts(host, '.')
  const pathText = joinParts(path, '/').replace(/^\//, '')
  if (!hostText && (typed || !pathText)) return typed + suffix
  return `${protocol ? `${textOf(protocol)}://` : ''}${hostText}${port ? `:${textOf(port)}` : ''}${pathText ? `/${pathText}` : ''}${suffix}`
}

function joinParts(parts: unknown, separator: string): string {
  return Array.isArray(parts)
    ? parts.map((part) => textOf(fieldsOf(part).value ?? part)).join(separator)
    : textOf(parts)
}

function rebase(address: string, baseUrl: string): string {
  const base = baseUrl.replace(/\/+$/, '')
  const basePath = base.replace(ORIGIN, '')
  const rest = address.replace(ORIGIN, '')
  return base + (`${rest}/`.startsWith(`${basePath}/`) ? rest.slice(basePath.length) : rest)
}

function queryItem(field: string): Item[] {
  const [key, value] = field.split(/=(.*)/s)
  return itemsOf([{ key, value }])
}

const PARAMETER = new RegExp(`(?<=/):([^/.:{]+)|${PLACEHOLDER.source}|\\{([\\w.-]+)\\}`, 'g')

/** `:id` and `{{id}}` are parameters. Their values go into the path, and their names into its template. */
function readPath(
  written: string,
  pathVariables: Item[],
  variables: Variables,
): Pick<PostmanUrl, 'path' | 'pathTemplate'> {
  const names = new Set<string>()
  const pathTemplate = written.replace(PARAMETER, (whole) => {
    let name = parameterName(whole)
    while (names.has(name)) name = `child${name.charAt(0).toUpperCase()}${name.slice(1)}`
    names.add(name)
    return `{${name}}`
  })
  const path = written.replace(PARAMETER, (whole, key?: string, variable?: string) => {
    const given = variable ? whole : pathVariables.findLast((item) => item.key === key)?.value
    const value = variables.fill(given)
    // Collections made from a description hold stand-ins such as `<integer>`.
    return value === '' || value === whole || /^<.*>$/.test(value)
      ? `{{${parameterName(whole)}}}`
      : value.replace(/[/?#]/g, encodeURIComponent)
  })
  return { path, pathTemplate: names.size > 0 ? pathTemplate : undefined }
}

export function parameterName(written: string): string {
  return written.replace(/[^\p{L}\p{N}_.-]/gu, '') || 'parameter'
}

/** Whether a path could have been made from the template. */
export function fitsTemplate(path: string, template: string): boolean {
  const segments = path.split('/')
  const patterns = template.split('/')
  return (
    segments.length === patterns.length &&
    patterns.every((pattern, index) => pattern === segments[index] || /^\{[^{}]+\}$/.test(pattern))
  )
}
