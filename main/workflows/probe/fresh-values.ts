// Names and ids that nothing on the server has yet. They also mark what a probe has made.
import { randomInt, randomUUID } from 'node:crypto'
import { isOwnIdField } from '../../inference/vocabulary'
import { wordSet, wordsOf } from '../../inference/words'
import type { Scalar } from './request'

/** What a server may know a thing by, so that a second one with the same value would clash with it or replace it. */
const NAME_WORDS = wordSet(
  'name title username nickname login email mail key slug handle alias sku code serial phone',
)
/** With one of these, a field names some other thing. */
const OTHER_THING = wordSet(
  'old from to source base parent target head default country currency language status type',
)
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i
const LONGEST_NAME = 200

export function isNameField(name: string): boolean {
  const words = wordsOf(name)
  if (words.some((word) => OTHER_THING.has(word))) return false
  return NAME_WORDS.has(words.at(-1) ?? '') || /^(?:external|idempotency) /.test(words.join(' '))
}

export function isIdField(name: string): boolean {
  return isOwnIdField(name) || /^(?:[gu]uid|id)s?$/.test(wordsOf(name).at(-1) ?? '')
}

/** Made up by a server, and likely to mean the same thing under any parent. */
export function looksLikeId(value: string): boolean {
  return /^\d+$|^[\da-f-]{16,}$|^[a-z]+[_-](?=[a-z]*\d)[a-z\d]+$/i.test(value) || UUID.test(value)
}

export class FreshValues {
  /** In every fresh text, so that people can tell what a probe left. */
  readonly mark = `wharf${Array.from({ length: 4 }, () => String.fromCharCode(97 + randomInt(26))).join('')}`
  readonly #unmarked = new Set<string>()
  #count = 0

  /** A value of the same form. Text that is too long for a name stays. */
  like(value: Scalar): Scalar {
    const text = String(value)
    if (typeof value !== 'string') return Number(this.#keep(String(randomInt(1e9, 2e9))))
    if (UUID.test(text)) return this.#keep(randomUUID())
    if (/^[+\d][\d ()-]*$/.test(text))
      return this.#keep(
        text.length < 9
          ? String(randomInt(1e9, 2e9))
          : text.replace(/\d(?=(?:\D*\d){0,6}$)/g, () => String(randomInt(10))),
      )
    if (text.length > LONGEST_NAME || text === '') return text
    const word = this.mark + (this.#count++).toString(36)
    // Mail must not reach whoever has the recorded address.
    if (/^[^@\s]+@[^@\s]+$/.test(text)) return `${word}@example.com`
    const [, folder = '', stem = '', ending = ''] = /^(.*\/)?(.*?)(\.[a-z]\w{0,4})?$/s.exec(text)!
    const isUpperCase = /[A-Z]/.test(stem) && stem === stem.toUpperCase()
    return folder + [...stem].slice(0, 6).join('') + (isUpperCase ? word.toUpperCase() : word) + ending
  }

  /** For a value that the recording has only masked. Base64 suits most fields that take an opaque text. */
  inPlaceOfMask(name: string): string {
    return /pass|pwd/i.test(name) ? `Pw-7${this.mark}!` : btoa(this.mark.repeat(2))
  }

  has(value: Scalar): boolean {
    return this.#unmarked.has(String(value)) || this.isIn(String(value))
  }

  isIn(text: string = ''): boolean {
    return text.toLowerCase().includes(this.mark)
  }

  #keep(value: string): string {
    this.#unmarked.add(value)
    return value
  }
}
