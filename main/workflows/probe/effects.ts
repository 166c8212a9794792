// What an operation does, as far as its name and its recorded answers show.
import type { Operation } from '../../inference/model'
import { isVerb } from '../../inference/vocabulary'
import { isPlural, wordSet, wordsOf } from '../../inference/words'
import { isMethodOverride } from './headers'
import { idsIn, mainFields, nounOf } from './identity'
import { isRead, type Sample } from './recording'
import { parseJson } from './request'
import { isAtOrBelow, lastWordsOf, nounsIn, patternOf, slotsOf } from './route'
import { isPutOff } from './verdict'

const CREATES = wordSet('create add new insert register')
const REMOVES = wordSet('delete remove destroy')
/** A POST for one of these only works something out. */
const ASKS = wordSet(
  'search query find lookup list count validate preview render calculate estimate convert parse',
)
/** A GET for one of these changes something, whatever the standard says. */
const CHANGES =
  wordSet(`delete remove destroy purge drop truncate clear reset revoke cancel logout signout unsubscribe
  shutdown restart reboot kill stop disable enable toggle create add update set send approve`)

/** A write in GraphQL or SQL. */
const STATEMENT =
  /\b(?:mutation\s*\w{0,100}\s*[({]|delete[\s+]+from|insert[\s+]+into|update[\s+]+[\w.]{1,100}[\s+]+set|(?:drop|create|alter|truncate)[\s+]+(?:table|database|index))/i

interface RecordedApi {
  readonly operations: readonly Operation[]
  operation(id: string): Operation | undefined
  samplesOf(operation: Operation | undefined): readonly Sample[]
}

/** It makes a new thing each time, given a new name. */
export function isCreate(operation: Operation, api: RecordedApi): boolean {
  const { method } = operation
  const has = (id: string): boolean => api.operation(id) !== undefined
  const samples = api.samplesOf(operation)
  const pattern = patternOf(operation).replace(/\/$/, '')
  const says201 = samples.some(({ response }) => response.status === 201)
  if (method === 'PUT') return pattern.endsWith('}') && (says201 || isOnlyWayToMake(pattern, api))
  if (method !== 'POST' || says201) return method === 'POST'
  // `POST /profile` answers with an id too, and changes what is there.
  const words = lastWordsOf(operation)
  const noun = nounOf(operation)
  const idsOf = ({ response }: Sample): string =>
    String(idsIn(mainFields(parseJson(response.body?.text), noun), noun))
  const ids = samples.map(idsOf)
  const isCollection =
    words.some((word) => CREATES.has(word)) || isPlural(words.at(-1) ?? '') || has(`GET ${pattern}/{}`)
  const isSingleton = api.samplesOf(api.operation(`GET ${pattern}`)).some(idsOf)
  const isAuthored = samples.every(({ response }) => response.status === 0) && has(`GET ${pattern}/{}`)
  // A create that is only queued answers with its task. The id that it was sent shows up in a later path.
  const read = new Set(api.samplesOf(api.operation(`GET ${pattern}/{}`)).map(({ request }) => request.path))
  const isQueued = samples.some(
    ({ request, response }) =>
      isPutOff(response) &&
      idsIn(mainFields(parseJson(request.body?.text), noun), noun).some(([, id]) =>
        read.has(`${request.path.replace(/\/$/, '')}/${id}`),
      ),
  )
  return (
    isCollection &&
    !isSingleton &&
    (isAuthored || isQueued || (ids.every(Boolean) && new Set(ids).size > Math.min(1, ids.length - 1)))
  )
}

/** As in a store of keys and values, where PUT and DELETE are all there is. */
function isOnlyWayToMake(pattern: string, api: RecordedApi): boolean {
  const isTopLevel = pattern.split('{').length === 2
  const noun = nounsIn(pattern).at(-1)
  const hasPost = api.operations.some((each) => each.method === 'POST' && nounOf(each) === noun)
  return isTopLevel && !hasPost && api.operation(`DELETE ${pattern}`) !== undefined
}

export function removes(operation: Operation): boolean {
  const { method } = operation
  return (
    method === 'DELETE' || (method === 'POST' && lastWordsOf(operation).some((word) => REMOVES.has(word)))
  )
}

/**
 * Those of `operations` that are about the very thing that `create` makes, nearest first.
 * `DELETE /lists/{id}/pets/{petId}` and `DELETE /favourites/pets/{petId}` take a pet's id too, and leave the pet.
 */
export function addressersOf(create: Operation, operations: readonly Operation[]): Operation[] {
  const collection = patternOf(create).replace(/\/$/, '')
  const nearnessOf = (operation: Operation): number => {
    const pattern = patternOf(operation).replace(/\/$/, '')
    if (pattern === collection || pattern === `${collection}/{}`) return 3
    const slots = slotsOf(operation).filter(({ isScope }) => !isScope)
    const last = slots.pop()
    const isAboutPart = last && lastWordsOf(operation).some((word) => !isVerb(word))
    if (isAboutPart || !slots.every((parent) => isAtOrBelow(collection, parent.pattern))) return 0
    const isWithin = nounsIn(pattern).every((noun) => nounsIn(collection).includes(noun))
    if (isWithin && nounOf(operation) === nounOf(create)) return 2
    const isLinked = operation.links?.some(
      ({ from, input }) => from === create.id && input.name === last?.name,
    )
    return isLinked && nounsIn(pattern).length === 1 && !isPlural(lastWordsOf(create).at(-1) ?? '') ? 1 : 0
  }
  return operations.filter(nearnessOf).sort((a, b) => nearnessOf(b) - nearnessOf(a))
}

/** With a parameter in its path it may act on that thing, as `POST /leads/{id}/convert` does. */
export function onlyAsks(operation: Operation): boolean {
  const words = lastWordsOf(operation)
  return (
    operation.method === 'POST' &&
    ASKS.has(words[0] ?? '') &&
    !words.some((word) => CHANGES.has(word)) &&
    slotsOf(operation).length === 0 &&
    operation.responses.every(({ status }) => status !== 201 && status !== 202)
  )
}

/** Its method or its name does not say what it does. */
export function isDisguised({ operation, request: { method, query, headers, body } }: Sample): boolean {
  if ([...query, ...headers].some(([name]) => isMethodOverride(name))) return true
  if (!isRead(method) && !onlyAsks(operation)) return false
  if ([body?.text ?? '', ...query.map(([, value]) => value)].some((text) => STATEMENT.test(text))) return true
  const actions = query.flatMap(([name, value]) =>
    /^(?:action|op|do|cmd|command|method)$/i.test(name) ? wordsOf(value) : [],
  )
  const words = lastWordsOf(operation)
  return [words[0] ?? '', words.join(''), ...actions].some((word) => CHANGES.has(word))
}
