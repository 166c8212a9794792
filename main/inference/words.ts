import { memoize } from '../../shared/memoize'

/** `getHTTPStatus_v2` gives `get`, `http`, `status`, `v2`. Only ASCII letters and digits are kept. */
export const wordsOf: (text: string) => readonly string[] = memoize((text) =>
  (text.match(/[A-Z]{2,}s?(?![a-z])\d*|[A-Z]?[a-z]+\d*|[A-Z]\d*|\d+/g) ?? []).map((word) =>
    word.toLowerCase(),
  ),
)

const IRREGULAR_PLURALS = new Map([
  ['people', 'person'],
  ['children', 'child'],
  ['indices', 'index'],
  ['analyses', 'analysis'],
  ['criteria', 'criterion'],
  ['quizzes', 'quiz'],
  ['shelves', 'shelf'],
  ['halves', 'half'],
])
const NOT_PLURAL =
  /(?:ss|[^aeou]ys|[^nkp]us|[sx]is|series|^.{1,2}|^(?:alias|canvas|news|species|dns|sms|tls|aws|ios|cors|https))$/
const ENDS_IN_IE = /^(?:movie|cookie|tie|pie|calorie|selfie|zombie)s$/
const ADDS_ES = /(?:ss|x|sh|[^a]ch|[eo]ach|status|alias|bus|virus|campus|bonus)es$/

export const singular: (word: string) => string = memoize((word) => {
  const irregular = IRREGULAR_PLURALS.get(word)
  if (irregular) return irregular
  if (!word.endsWith('s') || NOT_PLURAL.test(word)) return word
  if (word.endsWith('ies') && !ENDS_IN_IE.test(word)) return `${word.slice(0, -3)}y`
  return word.slice(0, ADDS_ES.test(word) ? -2 : -1)
})

export function isPlural(text: string): boolean {
  const last = wordsOf(text).at(-1)
  return last !== undefined && singular(last) !== last
}

/** The words for one of what `text` names: `pull_requests` gives `pull`, `request`. */
export function singularWords(text: string): string[] {
  return wordsOf(text).map((word, index, words) => (index === words.length - 1 ? singular(word) : word))
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1)
}

export function pascalCase(words: readonly string[]): string {
  return words.map(capitalised).join('')
}

export function camelCase(words: readonly string[]): string {
  return (words[0] ?? '') + pascalCase(words.slice(1))
}

export function wordSet(list: string): ReadonlySet<string> {
  return new Set(list.trim().split(/\s+/))
}
