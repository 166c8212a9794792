// Notes the ids, names, tokens and cursors that responses give out and requests send.
//
// A place is `/pet/id` in a body, `?name` in a query or `:name` in the headers. Where it holds a URL, ` /` follows
// for the last segment, or ` ?name` for a parameter.
import type { ExchangeRequest } from '../../../shared/exchange'
import type { LinkInput, LinkOutput } from '../../../shared/links'
import { memoize } from '../../../shared/memoize'
import { fieldsAt, givenHeaderRole, isPositionName, roleOf, sentHeaderRole, type Role } from './field-roles'
import { decodeSegment } from './path-tree'
import { addValueAt, type HashesByPlace } from './value-hashes'

const SHORTEST_TOKEN = 16
const LONGEST_PLAIN_VALUE = 200
const DEEPEST_KEY = 5
const MAX_ITEMS = 100
const NEXT_IN_LINK = /<([^<>]*)>[^<]*\brel="?next\b/
const BEARER = /^(?!basic |digest )(?:\w+ )?(\S+)$/i

const headerPlace = memoize((name) => `:${name.toLowerCase()}`)

/** Any field of a request may refer to something, as `assignee` and `labels` do. */
export function noteSent(places: HashesByPlace, { query, headers }: ExchangeRequest, body: unknown): void {
  for (const [name, value] of query) {
    const role = roleOf(name.endsWith(']') ? (/(\w+)\W*$/.exec(name)?.[1] ?? '') : name)
    if (role !== 'skipped') note(places, `?${name}`, value, role)
  }
  for (const [name, value] of headers) {
    const role = sentHeaderRole(name)
    if (role !== 'skipped')
      note(places, headerPlace(name), role === 'token' ? BEARER.exec(value)?.[1] : value, role)
  }
  noteSentValue(places, '', body, 'wrapper', 0)
}

function noteSentValue(
  places: HashesByPlace,
  place: string,
  value: unknown,
  role: Role,
  depth: number,
): void {
  if (typeof value !== 'object' || value === null)
    return depth > 0 ? note(places, place, value, role) : undefined
  if (depth >= DEEPEST_KEY) return
  if (Array.isArray(value)) {
    const inner = `${place}/*`
    for (const item of value.slice(0, MAX_ITEMS)) noteSentValue(places, inner, item, role, depth + 1)
    return
  }
  for (const [key, field] of Object.entries(value)) {
    // Whether a `value` is secret depends on its neighbours.
    const inner = key === 'value' ? 'skipped' : roleOf(key)
    if (inner !== 'skipped') noteSentValue(places, `${place}/${key}`, field, inner, depth + 1)
  }
}

export function noteGivenHeader(places: HashesByPlace, name: string, value: string): void {
  const role = givenHeaderRole(name)
  if (role === 'skipped') return
  const place = headerPlace(name)
  if (role === 'link') noteNextUrl(places, place, NEXT_IN_LINK.exec(value)?.[1] ?? '')
  else if (role !== 'location') note(places, place, value, role)
  else {
    const last = value.split(/[?#]/, 1)[0]!.split('/').findLast(Boolean)
    if (last) addValueAt(places, `${place} /`, decodeSegment(last))
  }
}

/** Bodies are large, so this looks only where a client would: at what the response is about, and right inside that. */
export function noteGiven(places: HashesByPlace, body: unknown): void {
  if (Array.isArray(body)) noteItems(places, '/*', body, 1)
  else if (isObject(body)) noteFields(places, '', body, 0)
}

function noteFields(places: HashesByPlace, place: string, object: Fields, depth: number): void {
  const { all, others } = fieldsAt(place, object)
  for (const field of all) note(places, field.place, object[field.key], field.role)
  if (depth >= DEEPEST_KEY) return
  for (const { key, place: inner, role } of others) {
    const value = object[key]
    if (typeof value !== 'object' || value === null) continue
    if (Array.isArray(value)) noteItems(places, `${inner}/*`, value, depth + 1)
    else if (role === 'wrapper' || !('id' in object)) noteFields(places, inner, value as Fields, depth + 1)
    else
      for (const own of fieldsAt(inner, value).own)
        note(places, own.place, (value as Fields)[own.key], own.role)
  }
}

/** The first item shows which fields identify the others. */
function noteItems(places: HashesByPlace, place: string, items: unknown[], depth: number): void {
  const first = items[0]
  const some = (items.length > MAX_ITEMS ? items.slice(0, MAX_ITEMS) : items) as (Fields | undefined)[]
  if (!isObject(first)) {
    if (depth === 1) for (const item of some) note(places, place, item, 'plain')
    return
  }
  const { own, others } = fieldsAt(place, first)
  for (const field of own) for (const item of some) note(places, field.place, item?.[field.key], field.role)
  for (const { key, place: inner, role } of others)
    if (role === 'wrapper' && depth < DEEPEST_KEY && isObject(first[key]))
      noteItems(
        places,
        inner,
        some.map((item) => item?.[key]),
        depth + 1,
      )
}

function note(places: HashesByPlace, place: string, value: unknown, role: Role): void {
  if (typeof value === 'number') {
    // Longer integers have lost digits, and would equal their neighbours.
    if (role !== 'token' && Number.isSafeInteger(value)) addValueAt(places, place, String(value))
  } else if (typeof value !== 'string') return
  else if (role === 'next' && value.includes('?')) noteNextUrl(places, place, value)
  else if (
    role === 'token'
      ? value.length >= SHORTEST_TOKEN
      : role !== 'plain' || value.length <= LONGEST_PLAIN_VALUE
  )
    addValueAt(places, place, value)
}

function noteNextUrl(places: HashesByPlace, place: string, url: string): void {
  if (!url.includes('?')) return
  for (const [name, value] of new URLSearchParams(url.slice(url.indexOf('?'))))
    // A date to start from is a filter, which the next URL only carries on.
    if (isPositionName(name) && !/^\d{4}-\d\d-/.test(value))
      note(places, `${place} ?${name}`, value, 'identifier')
}

export function inputAt(place: string): LinkInput {
  if (place.startsWith('/')) return { in: 'body', name: place }
  return { in: place.startsWith('?') ? 'query' : 'header', name: place.slice(1) }
}

export function outputAt(place: string): LinkOutput {
  const [, whole = place, part] = /^(\S+) (.+)$/.exec(place) ?? []
  return {
    ...(whole.startsWith('/') ? { in: 'body', name: whole } : { in: 'header', name: whole.slice(1) }),
    ...(part && (part === '/' ? { isLastSegment: true } : { queryParameter: part.slice(1) })),
  }
}

type Fields = Record<string, unknown>

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}
