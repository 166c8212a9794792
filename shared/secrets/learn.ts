import type { Exchange } from '../exchange'
import { maskExchange, type Reading } from './exchange'
import type { KnownSecrets } from './known'
import { addedNameTest, holdsSecrets, isSecretParameter, SECRET_STEMS } from './names'
import { Walk } from './walk'

const addedNameTests = new WeakMap<string[], ReturnType<typeof addedNameTest>>()

/**
 * Adds the secrets of an exchange to `known`. Unless `isThorough`, a response's body is read only if a search
 * finds a secret's name in it, since most have none and this runs for every exchange that is folded.
 */
export function learnSecrets(known: KnownSecrets, exchange: Exchange, isThorough: boolean = false): void {
  if (!addedNameTests.has(known.names)) addedNameTests.set(known.names, addedNameTest(known.names))
  const isAddedName = addedNameTests.get(known.names)
  const walk = new Walk({ known, isAddedName })
  maskExchange(walk, exchange, { readingOf: isThorough || isAddedName ? undefined : readingOf })
}

const NAME_END = new RegExp(
  `(?:${SECRET_STEMS})s?\\d?(?=\\\\*["'=:>\\]]| is )|@(?<=://[^\\s/"]{1,200}@)|Bearer |Basic `,
  'gi',
)
const NAME_BEFORE = /(?<=([\w-]{0,40}))/y
const LONG_VALUE = 'x'.repeat(100)

function readingOf(text: string): Reading {
  let reading: Reading = 'none'
  NAME_END.lastIndex = 0
  for (let found; (found = NAME_END.exec(text));) {
    if (/[@ ]$/.test(found[0])) return 'whole'
    const end = (NAME_BEFORE.lastIndex = NAME_END.lastIndex)
    const name = NAME_BEFORE.exec(text)![1]!
    if (isSecretParameter(name, text[end] === '=' ? LONG_VALUE : '') || holdsSecrets(name)) {
      if (text[end] !== '"') return 'whole'
      if (!/^": ?(?:null|true|false|"")/.test(text.slice(end, end + 8))) reading = 'names'
    }
  }
  return reading
}
