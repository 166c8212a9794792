// Whether values that two places share show that one feeds the other. Small numbers and common words meet by
// chance, so the commoner the values, the more the names must agree.
import { countShared } from '../collections'
import { isPositionName } from '../summary/field-roles'
import { Rarity, rarityOf } from '../summary/value-hashes'
import { isWrapperKey, namesAThing } from '../vocabulary'
import type { Giver, Observed, Place, Taker } from './places'

export interface Candidate {
  giver: Giver
  isMade: boolean
  matches: number
  /** Higher is likelier. */
  score: number
}

/** Words for a person's part in something. */
const PEOPLE = /^(?:user(?:name)?|owner|assignee|author|reviewer|member|collaborator|login|account)$/
/** A write sends these back to show which state it has seen. */
const VERSION = /^(?:sha|etag|rev|revision|token)$/

/** `shared` are the hashes that both places hold. `isExpected` says that the response gives the rest of the name. */
export function weigh(
  taker: Taker,
  giver: Giver,
  shared: readonly number[],
  isExpected: boolean,
): Candidate | undefined {
  if (isReadBack(taker, giver)) return undefined
  const matches = shared.length
  const count = (rarity: number): number => shared.filter((hash) => rarityOf(hash) === rarity).length
  const [unique, words] = [count(Rarity.unique), count(Rarity.word)]
  const share = matches / taker.hashes.size
  const isMost = share >= 0.5 || giver.isSampled || isExpected
  const isParent = isCollectionOf(giver.source, taker) && giver.isOwn
  const isSameThing =
    isParent || taker.things.some((one) => giver.things.some((other) => areAlike(one, other)))
  const isSameName = taker.phrase === giver.phrase
  const isReference = taker.step !== undefined || namesAThing(taker.phrase)
  const isMade = makes(giver)
  // What a client writes shows in later responses. An id of another name, as `parentId` has from `id`, is no such echo.
  const mayBeEcho = !taker.step && !isMade && (unique === 0 || isSameName) && !VERSION.test(taker.word)
  if (mayBeEcho && startsLater(giver.source, taker.owner!)) return undefined

  let isShown: boolean
  if (unique > 0)
    isShown = isSameThing || (isMost && (isSameName || isIdLike(giver) || (isReference && giver.isOwn)))
  else if (words === 0)
    isShown =
      isSameThing && isMost && isIdLike(giver) && (matches > 1 || isParent || (giver.isOwn && !taker.step))
  else if (isSameThing) isShown = isMost || words > 1 || isParent
  else isShown = isMost && words > 1 && giver.isOwn && taker.step !== undefined
  if (!isShown) return undefined

  const score =
    4 * share +
    (isSameThing ? 2 : 0) +
    (giver.isOwn ? 2 : 0) +
    (isParent ? 2 : 0) +
    (taker.word === giver.word ? 1 : 0) +
    (giver.status === 201 ? 0.5 : 0) +
    (giver.output.in === 'body' ? 1.5 : 0) -
    // The fewer values a call needs itself, the better a start it is.
    0.25 * giver.source.steps.filter(({ isParameter }) => isParameter).length
  return { giver, isMade, matches, score }
}

/** A cursor goes back to the operation that gave it. */
export function isCursor(taker: Taker, { phrase, output, hashes }: Giver): boolean {
  if (taker.step || !isPositionName(taker.input.name)) return false
  if (output.queryParameter !== undefined) return output.queryParameter === taker.input.name
  const isRare = [...taker.hashes].some((hash) => hashes.has(hash) && rarityOf(hash) !== Rarity.smallNumber)
  return isRare || /\b(?:next|cursor)\b/.test(phrase)
}

/** Whether a response only repeats what its request sent. A new thing's own name is the exception. */
export function isEcho(giver: Giver, inputs: readonly Taker[]): boolean {
  return inputs.some((taker) => {
    if (countShared(giver.hashes, taker.hashes) <= giver.hashes.size / 2) return false
    if (taker.input.in === 'body' && makes(giver)) return false
    const areSmall = [...giver.hashes].every((hash) => rarityOf(hash) === Rarity.smallNumber)
    return !areSmall || taker.things.some((thing) => giver.things.includes(thing))
  })
}

function makes({ source, status, isOwn, output, word }: Giver): boolean {
  const { method } = source.operation
  if (output.name.includes('*') || !(isOwn || word === 'token')) return false
  return method === 'POST'
    ? status === 201 || !source.steps.at(-1)?.isParameter
    : method === 'PUT' && status === 201
}

/** What a client writes into a resource shows when it is read, and that says nothing of where the client had it from. */
function isReadBack({ input, word, owner }: Taker, giver: Giver): boolean {
  const other = giver.source.steps
  if (!owner || VERSION.test(word) || (word === 'id' && makes(giver))) return false
  const { steps } = owner
  if (Math.abs(steps.length - other.length) > 1) return false
  const isSameResource = steps.every((step, index) => index >= other.length || step === other[index])
  const field = (name: string): string | undefined =>
    name.split('/').find((key) => key !== '' && key !== '*' && !isWrapperKey(key))
  return isSameResource && field(input.name) === field(giver.output.name)
}

/** False where the traffic has no times. */
function startsLater(one: Observed, other: Observed): boolean {
  const startOf = ({ calls }: Observed): number =>
    calls.reduce((first, each) => Math.min(first, each.calls.firstAt ?? NaN), Infinity)
  return startOf(one) > startOf(other)
}

/** As `/pets` is of `/pets/{petId}`. */
function isCollectionOf({ steps }: Observed, { step, before }: Taker): boolean {
  return step !== undefined && steps.findLast(({ pattern }) => pattern !== '/') === before
}

function isIdLike({ word }: Place): boolean {
  return /^(?:[gisu]?id|[gu]uid|number|index|sha\d*|token|jwt|etag|rev|arn|urn)$/.test(word)
}

/** `repo` is short for `repository`, and an `assignee` is a `user`. */
function areAlike(one: string, other: string): boolean {
  if (one === other || (PEOPLE.test(one) && PEOPLE.test(other))) return true
  const [short, long] = one.length < other.length ? [one, other] : [other, one]
  return short.length >= 3 && long.length >= short.length + 5 && long.startsWith(short)
}
