// What a new thing is known by, as the exchange that made it shows.
import { isObject } from '../../../shared/exact-json'
import { headerValue, type Exchange } from '../../../shared/exchange'
import type { LinkOutput } from '../../../shared/links'
import { keysOfPointer } from '../../../shared/links'
import type { Operation } from '../../inference/model'
import { isOwnIdField, isWrapperKey } from '../../inference/vocabulary'
import { singularWords } from '../../inference/words'
import { percentDecoded } from '../../openapi/document/references'
import { isIdField, isNameField } from './fresh-values'
import { editable, isScalar, parseJson, valuesAt, type Scalar } from './request'
import { FilledPath, nounsIn, patternOf, slotsOf } from './route'

type Message = Pick<Exchange, 'request' | 'response'>
type Fields = Record<string, unknown>

/** The keys of an identity that are not fields of the answer. */
export const IN_LOCATION = 'Location header'
export const IN_PATH = 'last parameter'

/** What the last literal of its path names. */
export function nounOf(operation: Operation): string {
  return nounsIn(patternOf(operation)).at(-1) ?? ''
}

/** The fields of the thing that a body is about, which may stand in a wrapper such as `data`. */
export function mainFields(body: unknown, noun: string): Fields {
  if (!isObject(body)) return {}
  if (Object.keys(body).some(isOwnIdField)) return body
  const key = Object.keys(body).find(
    (each) => isObject(body[each]) && (isWrapperKey(each) || singularWords(each).at(-1) === noun),
  )
  return key === undefined ? body : { ...body, ...mainFields(body[key], noun) }
}

/** `id`, `number` or `petId` for a pet, but not `ownerId`. */
export function isOwnId(key: string, noun: string): boolean {
  const words = singularWords(key)
  if (isOwnIdField(key) || /^(?:number|index)$/.test(key)) return true
  return words.length === 2 && words[0] === noun && (isIdField(key) || words[1] === 'number')
}

export function idsIn(fields: Fields, noun: string): [key: string, value: Scalar][] {
  return Object.entries(fields).filter(
    (entry): entry is [string, Scalar] => isOwnId(entry[0], noun) && isScalar(entry[1]),
  )
}

/** Ids first. Names count even if the answer does not repeat them. */
export function identityOf(operation: Operation, { request, response }: Message): Map<string, Scalar> {
  const noun = nounOf(operation)
  const answered = mainFields(parseJson(response.body?.text), noun)
  const { json, form = [] } = editable(request)
  const sent = {
    ...Object.fromEntries(form.map(({ name, value }) => [name, value])),
    ...mainFields(json, noun),
  }
  const identity = new Map<string, Scalar>(idsIn(answered, noun))
  for (const [key, value] of Object.entries({ ...sent, ...answered }))
    if (isScalar(value) && (isNameField(key) || isOwnIdField(key))) identity.set(key, value)
  const location = lastSegmentOf(headerValue(response.headers, 'location'))
  if (location) identity.set(IN_LOCATION, location)
  const last = slotsOf(operation).at(-1)
  if (last?.pattern === patternOf(operation))
    identity.set(IN_PATH, new FilledPath(operation, request.path).get(last))
  return identity
}

/** The values at the source of a link. */
export function valuesOfOutput(
  { in: place, name, isLastSegment }: LinkOutput,
  { response }: Message,
): Scalar[] {
  const found =
    place === 'header'
      ? [headerValue(response.headers, name.toLowerCase())]
      : valuesAt(parseJson(response.body?.text), keysOfPointer(name))
  return found.filter(isScalar).map((value) => (isLastSegment ? lastSegmentOf(String(value)) : value))
}

/** Where the answer says that the new thing is. Only the paths are given, since the rest may name another host. */
export function ownPathsIn(operation: Operation, { response }: Message): string[] {
  const { url, self, href } = mainFields(parseJson(response.body?.text), nounOf(operation))
  return [headerValue(response.headers, 'location'), url, self, href].flatMap((address) =>
    typeof address === 'string' ? (/^(?:https?:\/\/[^/]*)?(\/[^?#]*)/.exec(address)?.[1] ?? []) : [],
  )
}

function lastSegmentOf(address: string = ''): string {
  return percentDecoded(address.split(/[?#]/, 1)[0]!.split('/').findLast(Boolean) ?? '')
}
