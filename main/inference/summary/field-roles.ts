// What the name of a field, parameter or header says about whether its value may be passed on.
import { memoize } from '../../../shared/memoize'
import { isSecretHeader, isSecretName } from '../../../shared/secrets'
import { entryOf } from '../collections'
import { isOwnIdField, isWrapperKey, namesAThing } from '../vocabulary'
import { wordsOf } from '../words'
import { isParameterHeader } from './headers'
import { layoutOf, type Layout } from './layouts'
import { spellingOf } from './spelling'

/** Of a secret, only a token is noted: a hash gives away a password, but not a long random text. */
export type Role = 'identifier' | 'token' | 'next' | 'plain' | 'wrapper' | 'skipped'

const MAX_CACHED_PLACES = 200
const HANDLE = /(?:^| )(?:cursor|marker|after|iid|index|arn|urn|etag|rev|revision|sha1|sha256|digest|jwt)$/
const NEXT = /^next(?: page)?(?: url| link| href| uri| offset)?$/

export const roleOf: (name: string) => Role = memoize((name) => {
  // A key that is data would make a place of every value.
  if (name.length > 64 || spellingOf(name.replace(/\d{1,3}$/, '')) !== 'word') return 'skipped'
  const phrase = wordsOf(name).join(' ')
  if (isSecretName(name)) return /(?:token|jwt|session id|api key)$/.test(phrase) ? 'token' : 'skipped'
  if (NEXT.test(phrase)) return 'next'
  if (namesAThing(name) || HANDLE.test(phrase) || phrase.endsWith('token')) return 'identifier'
  return isWrapperKey(name) || name === 'attributes' || name === 'metadata' ? 'wrapper' : 'plain'
})

export const sentHeaderRole: (name: string) => Role = memoize((name) => {
  if (/^(?:set-)?cookie/i.test(name)) return 'skipped'
  return isSecretHeader(name) ? 'token' : isParameterHeader(name) ? 'plain' : 'skipped'
})

export const givenHeaderRole: (name: string) => Role | 'location' | 'link' = memoize((name) => {
  const lower = name.toLowerCase()
  if (lower === 'location' || lower === 'link') return lower
  if (/request|trace|correlation|cookie/.test(lower)) return 'skipped'
  const role = roleOf(lower.replace(/^x-/, ''))
  return role === 'plain' || role === 'wrapper' ? 'skipped' : role
})

/** Whether a parameter of this name says where in a list to go on. */
export const isPositionName: (name: string) => boolean = memoize((name) =>
  /^(?:page|next page|page number|page offset|offset|skip|since|start|continue|max id)$|(?:cursor|after|marker|(?:page|next|continuation|skip) ?token)$/.test(
    wordsOf(name).join(' '),
  ),
)

const isOwnName = memoize((key) => wordsOf(key).length === 1 || isOwnIdField(wordsOf(key).at(-1)!))

interface Field {
  key: string
  role: Role
  place: string
}

interface SortedFields {
  /** Those that may hold an id, a token or a cursor. */
  all: Field[]
  /** Of these, `id`, `name`, `petId` and the like. */
  own: Field[]
  /** Those that may lead to more. */
  others: Field[]
}

const sortedFields = new WeakMap<Layout, Map<string, SortedFields>>()

/** Most lists of keys recur, and looking at each key every time would cost more than all the rest. */
export function fieldsAt(place: string, object: object): SortedFields {
  const layout = layoutOf(Object.keys(object))
  let byPlace = sortedFields.get(layout)
  if (!byPlace || byPlace.size > MAX_CACHED_PLACES) sortedFields.set(layout, (byPlace = new Map()))
  return entryOf(byPlace, place, () => {
    const fields = layout.isKeyedByData
      ? []
      : layout.names.map((key) => ({ key, role: roleOf(key), place: `${place}/${key}` }))
    const all = fields.filter(({ role }) => role === 'identifier' || role === 'token' || role === 'next')
    const own = all.filter(({ key, role }) => role === 'identifier' && isOwnName(key))
    return { all, own, others: fields.filter(({ role }) => role !== 'skipped') }
  })
}
