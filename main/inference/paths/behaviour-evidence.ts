import { spellingOf } from '../summary/spelling'
import { isApiSegment, isCommonName, isNamedThing, namesAThing } from '../vocabulary'
import { isPlural, singularWords, wordsOf } from '../words'
import {
  bestEcho,
  filePathEcho,
  isAtStart,
  isCollection,
  type Candidate,
  type Evidence,
  type Place,
} from './evidence'
import { followsVerb } from './elsewhere-evidence'
import { isFileName } from './span-values'
import type { TrafficStatistics } from './traffic-statistics'
import { overlap } from './answers'
import type { Profile } from './profile'
import { BEHAVIOUR, ORIGIN, POSITION } from './weights'

const MAJOR_VERSION_BELOW = /^1\/v\d(?:[a-z]+\d*)?$/
const MAX_JOINED = 32
const CHANGING_METHODS = ['DELETE', 'PUT', 'PATCH', 'POST']

/** Whether the segment came from the API. */
export function* originEvidence(
  { text, profile }: Candidate,
  place: Place,
  knowledge: TrafficStatistics,
): Generator<Evidence> {
  const echo = bestEcho(profile)
  const collections = [place.collection, followsVerb(place) ? place.outerCollection : undefined]
  const isMember = collections.some((name) => name !== undefined && knowledge.isIdentifier(text, name))
  const telling =
    (profile.methods.size > 0 ? filePathEcho(profile) : undefined) ?? fieldNamedBefore(profile, place)
  const isStray = echo !== undefined && isStrayEcho(echo.field, profile, place)
  if (isStray && !isMember)
    yield { weight: ORIGIN.strayEcho, reason: `It comes back in the field “${echo.field}”.` }
  else if (telling) yield { weight: ORIGIN.tellingEcho, reason: `It comes back in the field “${telling}”.` }
  else if (echo) {
    // A common word that only groups other paths may be in their answers by chance.
    const isTelling =
      (echo.depth <= 3 || isMember) && (profile.methods.size > 0 || !isApiSegment(text) || isPlural(text))
    const weight = echo.isIdentifier
      ? isTelling
        ? ORIGIN.identifierEcho
        : ORIGIN.distantIdentifierEcho
      : isMember
        ? ORIGIN.memberEcho
        : ORIGIN.plainEcho
    yield { weight, reason: `It comes back in the field “${echo.field}”.` }
  } else if (place.parentProfile?.listedKeys.has(text) || isEntryOfParent({ text, profile }, place))
    yield { weight: ORIGIN.listedKey, reason: 'The path above it lists things under such names.' }
  else if (isMember)
    yield { weight: ORIGIN.member, reason: 'The API gave it out as the name or id of such a thing.' }
  else if (isInJoinedName({ text, profile }, place, knowledge))
    yield { weight: ORIGIN.joinedName, reason: 'The API gave it out as part of a name with a slash.' }
  else if (knowledge.wasSent(text) && !isCommonName(text))
    yield { weight: ORIGIN.sentAsName, reason: 'A request gave this name to something.' }
  else if (knowledge.isIdentifier(text))
    yield { weight: ORIGIN.identifier, reason: 'It stands in a body as a name or an id.' }
  else if (profile.showsThing)
    yield { weight: ORIGIN.noEcho, reason: 'It does not come back in what it answers with.' }
}

/** A key in what its collection answers with, which is made and removed by that name. */
function isEntryOfParent({ text, profile: { methods } }: Candidate, place: Place): boolean {
  const keys = isCollection(place) ? place.parentProfile?.keys : undefined
  if (!keys?.has(text) || !place.parentProfile!.isMapOfTexts) return false
  return methods.has('PUT') || methods.has('DELETE')
}

/** One exchange may repeat the name of a whole section by chance, unless the segments beside it come back too. */
function isStrayEcho(field: string, profile: Profile, place: Place): boolean {
  if (profile.below.size <= 2 || profile.timesEchoed(field) > 1) return false
  const others = place.siblings.filter((other) => other.profile !== profile)
  if (others.some((other) => other.profile.echoes.has(field))) return false
  const isExpected = isCollection(place) || isNamedThing(place.collection ?? '') || place.parametersBefore > 0
  return profile.methods.size === 0 || (others.length > 0 && !isExpected)
}

/** As `ann` and `blog` are, when some body holds `ann/blog`. */
function isInJoinedName(
  { text, profile }: Candidate,
  { valuesBefore }: Place,
  knowledge: TrafficStatistics,
): boolean {
  const after = profile.methods.size === 0 ? [...profile.below].filter((path) => path.startsWith('1/')) : []
  return (
    valuesBefore.slice(0, MAX_JOINED).some((before) => knowledge.isJoinedName(`${before}/${text}`)) ||
    (!isCommonName(text) &&
      after.filter((path) => knowledge.isJoinedName(text + path.slice(1))).length * 2 > after.length)
  )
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
    yield {
      weight: isCollection(place) ? POSITION.afterNamedCollection : POSITION.afterNamedThing,
      reason: 'A name mostly follows the word before it.',
    }
  if (isAtStart(place)) yield { weight: POSITION.first, reason: 'It is the first name in the path.' }
  else if (isCollection(place)) {
    yield { weight: POSITION.afterCollection, reason: 'It follows the name of a collection.' }
    const collections = isName ? countCollectionsBelow(profile) : 0
    if (collections > 0) {
      yield {
        weight: collections > 1 ? POSITION.betweenCollections : POSITION.beforeOneCollection,
        reason: 'It stands between a collection and collections of its own.',
      }
    }
  } else if (place.parametersBefore > 0) {
    if (place.parentProfile?.methods.size)
      yield {
        weight: POSITION.afterParameter,
        reason: 'It follows a parameter that already picks a resource.',
      }
  } else if (profile.methods.size === 0 && spellingOf(text) === 'word' && !isExpected) {
    yield { weight: POSITION.onlyGroups, reason: 'It only groups other paths.' }
  }
  if ([...profile.below].some((path) => MAJOR_VERSION_BELOW.test(path))) {
    yield {
      weight: POSITION.beforeVersion,
      reason: 'A version follows it, as it follows the name of an API.',
    }
  }
  if (profile.hasIdChild)
    yield { weight: POSITION.beforeIds, reason: 'Ids follow it, as they follow a collection.' }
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
  if (isList) yield { weight: BEHAVIOUR.list, reason: 'It answers with a list.' }
  // Some APIs create and change a member by posting to its name.
  const isPostedMember =
    isInCollection && methods.has('GET') && !isList && !isPlural(text) && !isCommonName(text)
  if (methods.has('POST') && !isPostedMember) {
    if (
      methods.size === 1 &&
      !followsVerb(place) &&
      !(isInCollection && !isCommonName(text) && hasOwnParts(profile))
    )
      yield { weight: BEHAVIOUR.onlyPosted, reason: 'It is only posted to.' }
  } else if (isInCollection && !isList && CHANGING_METHODS.some((method) => methods.has(method))) {
    yield {
      weight: BEHAVIOUR.changedAsMember,
      reason: 'It is changed or deleted like a member of a collection.',
    }
  }
  if (methods.has('PUT') && (isFileName(text) || profile.hasFileEnding))
    yield { weight: BEHAVIOUR.uploadedFile, reason: 'It is a file that is uploaded.' }
  if (!profile.hasIdChild && !isPlural(text) && profile.isUnknownToApi) {
    yield {
      weight: isInCollection ? BEHAVIOUR.unknownMember : BEHAVIOUR.unknown,
      reason: 'The API knows nothing by this name.',
    }
  }
  if (place.parentProfile && isItemOf(profile, place.parentProfile)) {
    yield { weight: BEHAVIOUR.itemOfList, reason: 'It answers with one item of the list above it.' }
  }
}

/** A thing that does not repeat the segment was picked by its role, as with `latest`. */
function isItemOf(item: Profile, list: Profile): boolean {
  if (!list.isList || item.isList || (item.showsThing && item.echoes.size === 0)) return false
  return list.keys.size >= 2 && item.keys.size >= 2 && overlap(list.keys, item.keys)! >= 0.7
}

/** An action has no fixed paths below it. */
function hasOwnParts({ below }: Profile): boolean {
  return [...below].some((path) => path.startsWith('1/') && spellingOf(path.slice(2)) === 'word')
}
