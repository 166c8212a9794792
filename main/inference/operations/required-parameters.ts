// Which of the query parameters and headers that were always sent are also needed.
import { roleOf } from '../schemas/input-roles'
import { wordsOf } from '../words'

/** What one client adds to every call: telemetry, its version, forgery and idempotency tokens, cache-busters. */
const HABIT = new RegExp(
  [
    '[cx]srf|forgery|verification token|idempoten|telemetry|analytics|tracking|^utm ',
    '\\b(?:version|sdk|agent|platform|build|trace|span|nonce|timestamp)\\b',
    '\\b(?:request|correlation|client|device|session|visitor|invocation) id$',
    '^(?:|t|ts|v|cb|rnd|rand|random|no ?cache|cache ?bust(?:er)?)$',
  ].join('|'),
)
/** A header that says whose data is meant. */
const SCOPE_HEADER = /\b(?:tenant|account|org|organi[sz]ation|workspace|project)(?: id)?$/
/** Of a list's filters, only what is searched for is needed. */
const SEARCH = /^(?:q|query|term)$/
/** What any other call acts on. */
const SUBJECT = /^(?:id|name|path|url|key|slug|email|username)$/
/** One request cannot show that a parameter is always sent. */
const MIN_REQUESTS = 2

export interface ParameterEvidence {
  place: 'query' | 'header'
  name: string
  /** How many accepted requests there were. All had it. */
  requests: number
  /** A request without it was refused as invalid. */
  isMissed: boolean
  /** The operation answers with a list, which its parameters mostly just narrow. */
  isListing: boolean
}

export function isRequiredParameter({
  place,
  name,
  requests,
  isMissed,
  isListing,
}: ParameterEvidence): boolean {
  const phrase = wordsOf(name).join(' ')
  if (HABIT.test(phrase)) return false
  if (isMissed) return true
  if (requests < MIN_REQUESTS) return false
  if (place === 'header') return SCOPE_HEADER.test(phrase)
  return SEARCH.test(phrase) || (!isListing && (roleOf(name) === 'reference' || SUBJECT.test(phrase)))
}
