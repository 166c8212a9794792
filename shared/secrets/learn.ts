import type { Exchange } from '../exchange'
import { maskExchange, type ExchangeWalk, type Reading } from './exchange'
import type { KnownSecrets } from './known'
import { addedNameTest, holdsSecrets, isSecretParameter, SECRET_STEMS } from './names'
import { Walk } from './walk'

interface Learner {
  isAddedName: ReturnType<typeof addedNameTest>
  isRepeat: ExchangeWalk['isRepeat']
}

/** By `KnownSecrets.names`, which is replaced whenever it changes. */
const learners = new WeakMap<string[], Learner>()

/**
 * Adds the secrets of an exchange to `known`. Unless `isThorough`, a response's body is read only if a search
 * finds a secret's name in it, since most have none and this runs for every exchange that is folded.
 */
export function learnSecrets(known: KnownSecrets, exchange: Exchange, isThorough: boolean = false): void {
  if (!learners.has(known.names))
    learners.set(known.names, { isAddedName: addedNameTest(known.names), isRepeat: repeatTest() })
  const { isAddedName, isRepeat } = learners.get(known.names)!
  const walk = new Walk({ known, isAddedName })
  maskExchange(walk, exchange, { readingOf: isThorough || isAddedName ? undefined : readingOf, isRepeat })
}

const MAX_HEADER_NAMES = 1000

/** Most headers have the value that they had the last time, and so nothing new to teach. */
function repeatTest(): ExchangeWalk['isRepeat'] {
  const latest = new Map<string, string>()
  return (name, value) => {
    if (latest.get(name) === value) return true
    if (latest.size >= MAX_HEADER_NAMES) latest.clear()
    latest.set(name, value)
    return false
  }
}

/**
 * The mark after a secret's name, or (in the group) after a scheme or the user in an address. It looks back from
 * the mark, since trying every stem at every letter takes three times as long.
 */
const NAME_END = new RegExp(
  String.raw`["'=:>\]\\ @](?<=\w.|@)(?<=(Bearer |Basic |://[^\s/"]{1,200}@)|(?:${SECRET_STEMS})s?\d?(?=\\*["'=:>\]]| (?:is|was|=) ).)`,
  'gi',
)
/** A command line, or JSON in base64, where no mark follows a secret's name. */
const HIDES_NAMES = /--(?:password|token|secret|api-key) |curl |"eyJ/
const NAME_BEFORE = /(?<=([\w-]{0,40}))/y
const LONG_VALUE = 'x'.repeat(100)

function readingOf(text: string): Reading {
  if (HIDES_NAMES.test(text)) return 'whole'
  let reading: Reading = 'none'
  NAME_END.lastIndex = 0
  for (let found; (found = NAME_END.exec(text));) {
    if (found[1]) return 'whole'
    const end = (NAME_BEFORE.lastIndex = found.index)
    const name = NAME_BEFORE.exec(text)![1]!
    if (isSecretParameter(name, text[end] === '=' ? LONG_VALUE : '') || holdsSecrets(name)) {
      if (text[end] !== '"') return 'whole'
      if (!/^": ?(?:null|true|false|"")/.test(text.slice(end, end + 8))) reading = 'names'
    }
  }
  return reading
}
