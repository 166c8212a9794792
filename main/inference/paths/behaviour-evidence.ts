import { spellingOf } from '../summary/spelling'
import { isApiSegment, isNamedThing, namesAThing } from '../vocabulary'
import { isPlural, singularWords, wordsOf } from '../words'
import {
  bestEcho,
  filePathEcho,
  isAtStart,
  isCollection,
  listsKinds,
  type Candidate,
  type Evidence,
  type Place,
} from './evidence'
import type { TrafficStatistics } from './traffic-statistics'
import { overlap, type Profile } from './profile'

const MAJOR_VERSION_BELOW = /^1\/v\d(?:[a-z]+\d*)?$/
const CHANGING_METHODS = ['DELETE', 'PUT', 'PATCH']

/** Whether the segment came from the API. */
export function* originEvidence(
  { text, profile }: Candidate,
  place: Place,
  knowledge: TrafficStatistics,
): Generator<Evidence> {
  const echo = bestEcho(profile)
  const isMember = place.collection !== undefined && knowledge.isIdentifier(text, place.collection)
  const telling = filePathEcho(profile) ?? fieldNamedBefore(profile, place)
  if (telling) yield { weight: 9, reason: `It comes back in the field “${telling}”.` }
  else if (echo) {
    // A common word that only groups other paths may be in their answers by chance.
    const isTelling =
      (echo.depth <= 3 || isMember) && (profile.methods.size > 0 || !isApiSegment(text) || isPlural(text))
    const weight = echo.isIdentifier ? (isTelling ? 6 : 3) : isMember ? 3.5 : 1.5
    yield { weight, reason: `It comes back in the field “${echo.field}”.` }
  } else if (isMember) yield { weight: 3.5, reason: 'The API gave it out as the name or id of such a thing.' }
  else if (knowledge.isIdentifier(text))
    yield { weight: 1.5, reason: 'It stands in a body as a name or an id.' }
  else if (profile.showsThing) yield { weight: -1, reason: 'It does not come back in what it answers with.' }
}

/** As with `category` in `/products/category/tools`. */
function fieldNamedBefore({ echoes }: Profile, { collection }: Place): string | undefined {
  if (collection === undefined || isPlural(collection)) return undefined
  const name = wordsOf(collection).at(-1)
  return [...echoes.keys()].sort().find((field) => singularWords(field).at(-1) === name)
}

/** What stands before and after the segment. */
export function* positionEvidence(
  { text, profile }: Candidate,
  place: Place,
  knowledge: TrafficStatistics,
): Generator<Evidence> {
  const isName = knowledge.speaksEnglish && mayBeOwnName(text)
  const isExpected = isName && expectsName(place, profile)
  if (isExpected)
    yield { weight: isCollection(place) ? 0.8 : 1.6, reason: 'A name mostly follows the word before it.' }
  if (isAtStart(place)) yield { weight: -2, reason: 'It is the first name in the path.' }
  else if (isCollection(place)) {
    yield { weight: 1.2, reason: 'It follows the name of a collection.' }
    const collections = isName && !listsKinds(place) ? countCollectionsBelow(profile) : 0
    if (collections > 0) {
      yield {
        weight: collections > 1 ? 1.2 : 0.4,
        reason: 'It stands between a collection and collections of its own.',
      }
    }
  } else if (place.parametersBefore > 0) {
    if (place.parentProfile?.methods.size)
      yield { weight: -1.5, reason: 'It follows a parameter that already picks a resource.' }
  } else if (profile.methods.size === 0 && spellingOf(text) === 'word' && !isExpected) {
    yield { weight: -1.5, reason: 'It only groups other paths.' }
  }
  if ([...profile.below].some((path) => MAJOR_VERSION_BELOW.test(path))) {
    yield { weight: -6, reason: 'A version follows it, as it follows the name of an API.' }
  }
  if (profile.hasIdChild) yield { weight: -1.5, reason: 'Ids follow it, as they follow a collection.' }
}

/** A plural with a common word in it is rather a collection, as `dunning_rules` is. */
function mayBeOwnName(text: string): boolean {
  const words = wordsOf(text)
  // Digits have been weighed already.
  if (/\d/.test(text)) return false
  return isPlural(text) ? !words.some(isApiSegment) : !words.every(isApiSegment)
}

function expectsName(place: Place, { methods, below }: Profile): boolean {
  const { collection = '' } = place
  if (isCollection(place)) return isNamedThing(collection)
  // After a singular stand settings and actions too.
  return (methods.has('GET') || below.size > 0) && (isNamedThing(collection) || namesAThing(collection))
}

function countCollectionsBelow({ below }: Profile): number {
  return [...below].filter((path) => path.startsWith('1/') && isPlural(path)).length
}

/** How the segment is called, and how the API answers. */
export function* behaviourEvidence({ text, profile }: Candidate, place: Place): Generator<Evidence> {
  const { methods, isList } = profile
  const isInCollection = isCollection(place)
  if (isList) yield { weight: -2, reason: 'It answers with a list.' }
  if (methods.has('POST')) {
    if (methods.size === 1) yield { weight: -1.5, reason: 'It is only posted to.' }
  } else if (isInCollection && !isList && CHANGING_METHODS.some((method) => methods.has(method))) {
    yield { weight: 1, reason: 'It is changed or deleted like a member of a collection.' }
  }
  if (!profile.hasIdChild && !isPlural(text) && profile.isUnknownToApi) {
    yield { weight: isInCollection ? 2 : 0.5, reason: 'The API knows nothing by this name.' }
  }
  if (place.parentProfile && isItemOf(profile, place.parentProfile)) {
    yield { weight: 2, reason: 'It answers with one item of the list above it.' }
  }
}

/** A thing that does not repeat the segment was picked by its role, as with `latest`. */
function isItemOf(item: Profile, list: Profile): boolean {
  if (!list.isList || item.isList || (item.showsThing && item.echoes.size === 0)) return false
  return list.keys.size >= 2 && item.keys.size >= 2 && overlap(list.keys, item.keys)! >= 0.7
}
