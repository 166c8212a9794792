import { MASK } from '../../../shared/secrets'
import { idStyleOf, spellingOf, type IdStyle } from '../summary/spelling'
import { isApiWord, isLocale, isVerb, isVersion, PLACEHOLDERS, SELECTORS } from '../vocabulary'
import { isPlural, wordsOf } from '../words'
import { bestEcho, isAtStart, isCollection, type Candidate, type Evidence, type Place } from './evidence'
import type { TrafficStatistics } from './traffic-statistics'
import { SPELLING, WORDS } from './weights'

const ID_REASONS: Record<IdStyle, string> = {
  number: 'It is a number.',
  uuid: 'It is a UUID.',
  date: 'It is a date.',
  hash: 'It is spelled like a hash.',
  email: 'It is an e-mail address.',
  token: 'It is spelled like a machine-made id.',
}

/** Hyphens and underscores weigh less than this, and do not stop a segment from being read as words. */
const CLEARLY_ODD = 2
const SERVICE_NAME = /^(?:[A-Za-z]\w*\.)+[A-Z][A-Za-z]+$/
const SERVER_SCRIPT = /\.(?:php|svc|as[phm]x|asp|jsp|cgi|do|action)$/i
/** Such as `_search`, `$batch`, `.well-known`, `@me` and `-`. */
const RESERVED_NAME = /^(?:[_$][a-z][A-Za-z_]+|\.well-known|@me|[-~])$/
const UNPRONOUNCEABLE = /^(?=.{8})(?:.{30}|.*[^aeiouy\d]{6}|(?:.*[jqxz][^aeiouy\d]){2})/
const BARE_VERSION = /^(?:\d(?:\.\d)?|\d{4}-\d\d(?:-\d\d)?)$/

/** What the characters of a segment suggest. */
export function* lexicalEvidence(
  candidate: Candidate,
  place: Place,
  knowledge: TrafficStatistics,
): Generator<Evidence> {
  const { text } = candidate
  if (isVersionHere(candidate, place))
    return yield { weight: SPELLING.version, reason: 'It is a version of the API.' }
  if (text.includes(MASK)) return yield { weight: SPELLING.secret, reason: 'It is a secret.' }
  const style = idStyleOf(text)
  if (style) return yield { weight: SPELLING.id, reason: ID_REASONS[style] }
  if (isLocale(text))
    return yield {
      weight: text.length > 2 ? SPELLING.localeWithRegion : SPELLING.locale,
      reason: 'It names a language.',
    }
  if (isSpelledAsFixed(candidate, place))
    return yield {
      weight: SPELLING.procedure,
      reason: 'It is spelled like the name of a service or a procedure.',
    }
  if (/[^\w.$~@-]|\.\./.test(text))
    yield { weight: SPELLING.oddCharacters, reason: 'It holds characters that a fixed name would not.' }
  else if (/\d/.test(text) && spellingOf(text) !== 'word') {
    // One digit after a word is not rare in fixed names.
    yield {
      weight: /\d.*\d|[-_.]\d|^\d.{4}/.test(text) ? SPELLING.digits : SPELLING.oneDigit,
      reason: 'It holds digits.',
    }
  }
  const oddness = knowledge.oddnessOf(text)
  if (oddness >= CLEARLY_ODD || (oddness > 0 && !wordsOf(text).every(isApiWord))) {
    yield { weight: oddness, reason: 'It is spelled unlike the fixed names of this API.' }
  }
}

function isVersionHere({ text, profile }: Candidate, place: Place): boolean {
  const leadsOn = profile.methods.size === 0
  if (isVersion(text)) {
    // After a collection, it may be the name of a release.
    return !isCollection(place) || ((leadsOn || profile.below.size > 0) && !bestEcho(profile)?.isIdentifier)
  }
  if (!leadsOn || !BARE_VERSION.test(text)) return false
  // A small number comes back in some id by chance.
  if (
    text.length === 1 &&
    isAtStart(place) &&
    place.siblings.every((other) => other.text === text || spellingOf(other.text) !== 'id')
  )
    return true
  if (bestEcho(profile)?.isIdentifier) return false
  if (text.includes('.') && place.collection !== undefined && !isCollection(place)) return true
  return isAtStart(place) || /^(?:api|rest|services?)$/i.test(place.collection ?? '')
}

function isSpelledAsFixed({ text, profile }: Candidate, place: Place): boolean {
  if (RESERVED_NAME.test(text) || SERVER_SCRIPT.test(text)) return true
  if (!text.includes('.')) return false
  if (SERVICE_NAME.test(text) && profile.methods.size === 0) return true
  return !isCollection(place) && isVerb(wordsOf(text.slice(text.lastIndexOf('.')))[0] ?? '')
}

/** What the words of a segment suggest. */
export function* wordEvidence(
  { text, profile }: Candidate,
  knowledge: TrafficStatistics,
): Generator<Evidence> {
  if (spellingOf(text) !== 'word') return
  if (text.length === 1) return yield { weight: WORDS.singleLetter, reason: 'It is a single letter.' }
  if (profile.hasFileEnding && profile.methods.has('PUT')) return
  const words = wordsOf(text)
  const isAction = isVerb(words[0]!) && (profile.methods.has('POST') || words[1] === 'by')
  const isMadeUp = words.some((word) => PLACEHOLDERS.has(word)) && !SELECTORS.has(text) && !isPlural(text)
  if (isMadeUp && !isAction)
    return yield {
      weight: words.length > 2 ? WORDS.madeUpPhrase : WORDS.madeUp,
      reason: 'It reads like a made-up value.',
    }
  if (words.some((word) => UNPRONOUNCEABLE.test(word) && !knowledge.fieldWords.has(word))) {
    return yield { weight: WORDS.unpronounceable, reason: 'It cannot be read as words.' }
  }
  if (knowledge.oddnessOf(text) >= CLEARLY_ODD) return
  const known = words.filter((word) => isApiWord(word) || knowledge.fieldWords.has(word)).length
  // A role is read, where a name is also written to.
  const isWrittenName = profile.methods.has('PUT') && knowledge.isIdentifier(text)
  if (SELECTORS.has(text.toLowerCase()))
    yield {
      weight: isWrittenName ? WORDS.writtenSelector : WORDS.selector,
      reason: 'APIs use this word to pick a resource by its role.',
    }
  else if (words.every(isApiWord)) {
    yield {
      weight: words.length > 1 ? WORDS.commonWords : WORDS.commonWord,
      reason: 'It is made of words that are common in the paths of APIs.',
    }
  } else if (known === words.length)
    yield { weight: WORDS.usedByApi, reason: 'It is made of words that this API uses.' }
  else if (known === 0 && knowledge.speaksEnglish)
    yield { weight: WORDS.unknown, reason: 'It is no word that this API uses elsewhere.' }
  if (isPlural(text))
    yield {
      weight: known > 0 ? WORDS.knownPlural : WORDS.unknownPlural,
      reason: 'It is a plural, as names of collections are.',
    }
  if (isAction) yield { weight: WORDS.action, reason: 'It names an action.' }
}
