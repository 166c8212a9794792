import { addCount } from '../collections'
import { spellingOf } from '../summary/spelling'
import { isCommonName, isPathPrefix, isVerb } from '../vocabulary'
import { isPlural, wordsOf } from '../words'
import { isAtStart, type Candidate, type Evidence, type Place } from './evidence'
import type { Findings } from './findings'
import { extended } from './trails'
import type { TrafficStatistics } from './traffic-statistics'
import { ELSEWHERE } from './weights'

/** For each other parameter, how many of the segments in this place are among its values. */
export function sharedValues({ siblings, parent }: Place, findings: Findings): Map<string, number> {
  const counts = new Map<string, number>()
  for (const { text } of siblings)
    for (const place of findings.placesOfValue(text, parent)) addCount(counts, place)
  return counts
}

/** What the same text turned out to be in other paths. */
export function* elsewhereEvidence(
  candidate: Candidate,
  place: Place,
  shared: ReadonlyMap<string, number>,
  knowledge: TrafficStatistics,
  findings: Findings,
): Generator<Evidence> {
  const { text, profile } = candidate
  const { parent, collection, siblings } = place
  const places = findings.placesOfValue(text, parent)
  const company = Math.max(0, ...places.map((other) => shared.get(other)!))
  const isLiteral = findings.isLiteralElsewhere(text, parent)
  if (company > 1 && company * 2 > siblings.length)
    yield {
      weight: ELSEWHERE.sameValues,
      reason: 'The names in this place are the values of another parameter.',
    }
  else if (
    isActedOn(candidate, place, places) &&
    (findings.isGivenElsewhere(text, parent) || (places.length > 0 && !isCommonName(text)))
  )
    yield {
      weight: ELSEWHERE.valueAfterVerb,
      reason: 'It follows a verb, and is the name of something made elsewhere.',
    }
  else if (places.length > 0 && !isLiteral)
    yield { weight: ELSEWHERE.value, reason: 'It is a value in other paths.' }
  else if (places.length === 0 && followsOtherPrefixes(candidate, place, knowledge))
    yield {
      weight: ELSEWHERE.otherPrefixes,
      reason: 'It also ends other paths, which answer in their own ways.',
    }
  else if (places.length === 0 && isLiteral)
    yield { weight: ELSEWHERE.literal, reason: 'It is a fixed name in other paths.' }
  const next = [...profile.below].filter((path) => path.startsWith('1/')).map((path) => path.slice(2))
  const isUnseen = places.length === 0 && profile.echoes.size === 0 && !knowledge.isIdentifier(text)
  const belongsHere = (word: string): boolean =>
    findings.isValueAt(word, parent) || (collection !== undefined && findings.isMemberOf(word, collection))
  if (isUnseen && next.length > 0 && next.every(belongsHere))
    yield {
      weight: ELSEWHERE.valuesFollow,
      reason: 'The values of this place follow it, as they follow a verb.',
    }
  if (collection && findings.takesNamesElsewhere(collection, parent))
    yield {
      weight: ELSEWHERE.collectionTakesNames,
      reason: 'Names follow the same collection in other paths.',
    }
}

/** A word that is no known verb stands for one too, if the name after it was made nearby and is not one of many that are read. */
function isActedOn({ text, profile }: Candidate, place: Place, madeAt: readonly string[]): boolean {
  if (followsVerb(place)) return true
  if (
    place.collection === undefined ||
    isAtStart(place) ||
    isVerb(text) ||
    profile.below.size > 0 ||
    profile.hasIdChild
  )
    return false
  const sectionOf = (parent: string): string | undefined =>
    parent.split('/').find((part) => !isPathPrefix(part))
  const isNear = madeAt.some((other) => sectionOf(other) === sectionOf(place.parent))
  return isNear && !profile.isList && (!profile.methods.has('GET') || place.siblings.length <= 2)
}

export function followsVerb({ collection = '' }: Place): boolean {
  return isVerb(wordsOf(collection)[0] ?? '') && !isPlural(collection)
}

function followsOtherPrefixes(
  { text, profile }: Candidate,
  { collection, parent }: Place,
  { calls, fieldWords }: TrafficStatistics,
): boolean {
  if (collection === undefined || isCommonName(text) || spellingOf(text) === 'id') return false
  if (wordsOf(text).every((word) => fieldWords.has(word))) return false
  return profile.branches.some((end) =>
    calls.followsOtherPrefix(parent, extended([], `/${text}`, end.node), end),
  )
}
