// Notes the ids, names, tokens and cursors that responses give out and requests send.
//
// A place is `/pet/id` in a body, `?name` in a query or `:name` in the headers. Where it holds a URL, ` /` follows
// for the last segment, or ` ?name` for a parameter.
import type { ExchangeRequest, Pair } from '../../../shared/exchange'
import type { LinkInput, LinkOutput } from '../../../shared/links'
import { memoize } from '../../../shared/memoize'
import { isSecretHeader, isSecretName } from '../../../shared/secrets'
import { isOwnIdField, isWrapperKey, namesAThing } from '../vocabulary'
import { wordsOf } from '../words'
import { isParameterHeader } from './headers'
import { decodeSegment } from './path-tree'
import { spellingOf } from './spelling'
import { addValueAt, type HashesByPlace } from './value-hashes'

/** Of a secret, only a token is noted: a hash gives away a password, but not a long random text. */
type Role = 'identifier' | 'token' | 'next' | 'plain' | 'wrapper' | 'skipped'

const SHORTEST_TOKEN = 16
const LONGEST_PLAIN_VALUE = 200
const DEEPEST_KEY = 5
const MAX_ITEMS = 100
const HANDLE = /(?:^| )(?:cursor|marker|after|iid|index|arn|urn|etag|rev|revision|sha1|sha256|digest|jwt)$/
const NEXT = /^next(?: page)?(?: url| link| href| uri| offset)?$/
const NEXT_IN_LINK = /<([^<>]*)>[^<]*\brel="?next\b/
const BEARER = /^(?!basic |digest )(?:\w+ )?(\S+)$/i

const roleOf = memoize((name): Role => {
  // A key that is data would make a place of every value.
  if (name.length > 64 || spellingOf(name.replace(/\d{1,3}$/, '')) !== 'word') return 'skipped'
  const phrase = wordsOf(name).join(' ')
  if (isSecretName(name)) return /(?:token|jwt|session id|api key)$/.test(phrase) ? 'token' : 'skipped'
  if (NEXT.test(phrase)) return 'next'
  if (namesAThing(name) || HANDLE.test(phrase) || phrase.endsWith('token')) return 'identifier'
  return isWrapperKey(name) || name === 'attributes' || name === 'metadata' ? 'wrapper' : 'plain'
})

const sentHeaderRole = memoize((name): Role => {
  if (/^(?:set-)?cookie/i.test(name)) return 'skipped'
  return isSecretHeader(name) ? 'token' : isParameterHeader(name) ? 'plain' : 'skipped'
})

const givenHeaderRole = memoize((name): Role | 'location' | 'link' => {
  const lower = name.toLowerCase()
  if (lower === 'location' || lower === 'link') return lower
  if (/request|trace|correlation|cookie/.test(lower)) return 'skipped'
  const role = roleOf(lower.replace(/^x-/, ''))
  return role === 'plain' || role === 'wrapper' ? 'skipped' : role
})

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

export function noteGiven(places: HashesByPlace, headers: readonly Pair[], body: unknown): void {
  for (const [name, value] of headers) {
    const role = givenHeaderRole(name)
    if (role === 'skipped') continue
    const place = headerPlace(name)
    if (role === 'link') noteNextUrl(places, place, NEXT_IN_LINK.exec(value)?.[1] ?? '')
    else if (role !== 'location') note(places, place, value, role)
    else {
      const last = value.split(/[?#]/, 1)[0]!.split('/').findLast(Boolean)
      if (last) addValueAt(places, `${place} /`, decodeSegment(last))
    }
  }
  if (Array.isArray(body)) noteItems(places, '/*', body, 1)
  else if (isObject(body)) noteFields(places, '', body, 0, false)
}

/**
 * Bodies are large, so this looks only where a client would: at the thing that the response is about, and at the
 * things right inside it. `isInside` says that the object is one of the latter.
 */
function noteFields(
  places: HashesByPlace,
  place: string,
  object: Fields,
  depth: number,
  isInside: boolean,
): void {
  const isThing = 'id' in object
  for (const key in object) {
    const value = object[key]
    if (value === null || typeof value === 'boolean') continue
    const role = roleOf(key)
    if (role === 'skipped') continue
    if (typeof value !== 'object') {
      if (role !== 'plain' && role !== 'wrapper') note(places, `${place}/${key}`, value, role)
    } else if (isInside || depth >= DEEPEST_KEY) continue
    else if (!Array.isArray(value))
      noteFields(places, `${place}/${key}`, value as Fields, depth + 1, isThing && role !== 'wrapper')
    else if (value.length > 0) noteItems(places, `${place}/${key}/*`, value, depth + 1)
  }
}

/** The first item shows which fields identify the others. */
function noteItems(places: HashesByPlace, place: string, items: unknown[], depth: number): void {
  const first = items[0]
  const some = items.length > MAX_ITEMS ? items.slice(0, MAX_ITEMS) : items
  if (!isObject(first)) {
    if (depth === 1) for (const item of some) note(places, place, item, 'plain')
    return
  }
  for (const key in first) {
    const role = roleOf(key)
    const isWrapped = role === 'wrapper' && isObject(first[key]) && depth < DEEPEST_KEY
    if (!isWrapped && (role !== 'identifier' || !isOwnName(key))) continue
    const values = some.map((item) => (item as Fields | null)?.[key])
    const inner = `${place}/${key}`
    if (isWrapped) noteItems(places, inner, values, depth + 1)
    else for (const value of values) note(places, inner, value, role)
  }
}

/** Of the items of a list, only `id`, `name`, `petId` and the like are worth the time. */
const isOwnName = memoize((key) => wordsOf(key).length === 1 || isOwnIdField(wordsOf(key).at(-1)!))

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

/** Whether a parameter of this name says where in a list to go on. */
export const isPositionName: (name: string) => boolean = memoize((name) =>
  /^(?:page|next page|page number|page offset|offset|skip|since|start|continue|max id)$|(?:cursor|after|marker|(?:page|next|continuation|skip) ?token)$/.test(
    wordsOf(name).join(' '),
  ),
)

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
