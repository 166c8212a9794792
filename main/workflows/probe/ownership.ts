// Whether something is surely the probe's own, since only that may be changed and deleted.
import { isObject } from '../../../shared/exact-json'
import { headerValue, type Exchange } from '../../../shared/exchange'
import type { Operation } from '../../inference/model'
import { wordsOf } from '../../inference/words'
import type { Resource } from './bound'
import type { FreshValues } from './fresh-values'
import { identityOf, idsIn, IN_LOCATION, IN_PATH, isOwnId, mainFields, nounOf } from './identity'
import { isScalar, parseJson } from './request'

type Item = Record<string, unknown>

const LONGEST_CREATE_MS = 65_000

/** The objects in a list, or in the first list inside a wrapper. */
export function itemsIn(body: unknown): Item[] {
  if (Array.isArray(body)) return body.filter(isObject)
  return isObject(body)
    ? (Object.values(body)
        .map(itemsIn)
        .find((items) => items.length > 0) ?? [])
    : []
}

/**
 * Why the thing that a create answered with may have been there before, if it may. `before` is what its collection
 * listed beforehand, and `alive` what the probe has made and not removed.
 */
export function doubtAbout(
  made: Resource,
  before: readonly Item[] | undefined,
  alive: readonly Resource[],
  fresh: FreshValues,
): string | undefined {
  const { sample, exchange, identity } = made
  const { request, response } = exchange
  const noun = nounOf(sample.operation)
  const fields = mainFields(parseJson(response.body?.text), noun)
  const ids = [...identity].filter(([key]) => isOwnId(key, noun) || key === IN_LOCATION)
  const hasId = (item: Item): boolean =>
    ids.some(([key, id]) =>
      (key === IN_LOCATION ? idsIn(item, noun).map(([, each]) => each) : [item[key]])
        .map(String)
        .includes(String(id)),
    )
  if (before?.some(hasId)) return 'it answered with the id of something that was there before'
  if (isOlderThanRequest(fields, exchange)) return 'it answered with something that was made earlier'
  if (fresh.has(identity.get(IN_PATH) ?? '')) return undefined
  if (response.status !== 201 && sample.response.status === 201)
    return `it answered ${response.status}, and not 201 as recorded`
  const isTwin = (other: Resource): boolean =>
    other.exchange.request.path === request.path &&
    ids.length > 0 &&
    ids.every(([key, id]) => String(other.identity.get(key)) === String(id))
  if (made.parents.length === 0 && alive.some(isTwin)) return 'it answered with the same id twice'
  const sent = identityOf(sample.operation, { request, response: { status: 0, headers: [] } })
  const echoes = [...sent].flatMap(([key, value]) =>
    fresh.has(value) && isScalar(fields[key]) ? fresh.has(fields[key]) : [],
  )
  if (echoes.length > 0 && !echoes.includes(true)) return 'it answered with another name than it was given'
  return response.status === 201 || echoes.length > 0 || before || made.parents.length > 0
    ? undefined
    : 'nothing shows that its result is new'
}

function isOlderThanRequest(fields: Item, { response }: Resource['exchange']): boolean {
  const key = Object.keys(fields).find((each) =>
    /^(?:created(?: at| on| time| date)?|creation (?:time|date))$/.test(wordsOf(each).join(' ')),
  )
  const text = String(fields[key ?? ''])
  // A time without a zone cannot be compared.
  const created = /(?:Z|[+-]\d\d:?\d\d)$/.test(text) ? Date.parse(text) : Number.NaN
  return created > 0 && created < Date.parse(headerValue(response.headers, 'date') ?? '') - LONGEST_CREATE_MS
}

/** Whether what a GET answered with is this resource. */
export function isSameThing(
  { sample, identity }: Resource,
  operation: Operation,
  { response }: Exchange,
  fresh: FreshValues,
): boolean {
  const noun = nounOf(sample.operation)
  const ids = idsIn(mainFields(parseJson(response.body?.text), noun), noun).filter(([key]) =>
    identity.has(key),
  )
  const isSameKind = nounOf(operation) === noun
  if (ids.length === 0) return fresh.isIn(response.body?.text) || (isSameKind && identity.has(IN_LOCATION))
  return (
    ids.every(([key, id]) => String(identity.get(key)) === String(id)) &&
    (isSameKind || fresh.isIn(response.body?.text))
  )
}
