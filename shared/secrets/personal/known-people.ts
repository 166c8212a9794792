import { ApiWords } from './api-words'
import type { PersonalKind, PersonalSpan } from './kinds'
import { isCommonWord, namesPerson } from './vocabulary'

/** Past this many, a name is still replaced in a field that is named for it, but not looked for elsewhere. */
export const MAX_KNOWN_NAMES = 100_000

/** Kinds without a form of their own, which are found in URLs and sentences only by being known. */
const FOLLOWED: ReadonlySet<PersonalKind> = new Set(['name', 'givenName', 'familyName', 'userName', 'street'])
const NUMBERS: ReadonlySet<PersonalKind> = new Set(['phone', 'bankAccount', 'nationalId'])
const WORD = /(?<!%[\dA-F]?)[\p{L}\p{M}\d]+|(?<=%[\dA-F]{2})[\p{L}\p{M}\d]+/gu
const AFTER_COLLECTION = /\/(\w{1,30})(?=\/([\w.-]{1,40}))/g
const MIN_LENGTH = 3
/** Shorter numbers are too often something else. */
const MIN_NUMBER_LENGTH = 8
const MAX_WORDS = 8
/** Characters around a name that are looked at. */
const REACH = 200

/** The names that traffic has shown to be people's, to be found wherever else they stand. */
export class KnownPeople {
  readonly #kinds = new Map<string, PersonalKind>()
  /** In lower case. */
  readonly #userNames = new Set<string>()
  readonly #firstWords = new Set<string>()
  /** Parts of names and e-mail addresses. They count as user names only right after the likes of `/users/`. */
  readonly #likelyUserNames = new Set<string>()
  readonly #afterPeople = new Set<string>()
  /** A name that is also one of these is replaced only in a field that is named for it. */
  readonly apiWords = new ApiWords((name) => this.#userNames.has(name.toLowerCase()))

  get isFull(): boolean {
    return this.#kinds.size >= MAX_KNOWN_NAMES
  }

  add(kind: PersonalKind, value: string): void {
    if (this.isFull) return
    if (kind === 'email') return this.#addLikely(value.split(/@|%40/, 1)[0]!)
    if (NUMBERS.has(kind) && value.length >= MIN_NUMBER_LENGTH)
      return this.#follow(kind, value.replace(/^\W+/, ''))
    if (!FOLLOWED.has(kind)) return
    this.#follow(kind, value.replace(/^@/, ''))
    const words = value.split(/,? /)
    // The words of “Release Bot” are nobody's.
    if (kind === 'street' || kind === 'userName' || words.some(isCommonWord)) return
    for (const [index, word] of words.entries()) {
      this.#addLikely(word)
      if (words.length === 2 && /^\p{Lu}.{3}/u.test(word))
        this.#follow(index ? 'familyName' : 'givenName', word)
    }
  }

  /** Notes what stands after the likes of `/users/`, which is a user name if it is also a part of someone's name. */
  addPath(path: string): void {
    for (const [, collection = '', name = ''] of path.matchAll(AFTER_COLLECTION))
      if (namesPerson(collection) && this.#afterPeople.size < MAX_KNOWN_NAMES)
        this.#afterPeople.add(name.toLowerCase())
  }

  /** Whether anyone is known by this word, in any case. */
  has(word: string): boolean {
    return this.#firstWords.has(word.toLowerCase()) || this.#likelyUserNames.has(word.toLowerCase())
  }

  /** `Will` is a name and `will` is not, but URLs write a user name in any case. */
  kindOf(text: string, isInAnyCase: boolean = false): PersonalKind | undefined {
    const lower = text.toLowerCase()
    if (this.apiWords.has(lower)) return undefined
    return this.#kinds.get(text) ?? (isInAnyCase && this.#userNames.has(lower) ? 'userName' : undefined)
  }

  spansIn(text: string): PersonalSpan[] {
    if (this.#firstWords.size + this.#likelyUserNames.size === 0) return []
    if (text.length <= REACH && this.#afterPeople.has(text.toLowerCase()) && this.#mayBeUserName(text))
      return [{ start: 0, end: text.length, kind: 'userName' }]
    const spans: PersonalSpan[] = []
    for (const { 0: word, index: start } of text.matchAll(WORD)) {
      const span = this.#firstWords.has(word.toLowerCase()) && this.#longestAt(text, start)
      if (span) spans.push(span)
    }
    if (!text.includes('/')) return spans
    for (const { 0: found, 1: collection = '', 2: name = '', index } of text.matchAll(AFTER_COLLECTION)) {
      const start = index + found.length + 1
      if (namesPerson(collection) && this.#mayBeUserName(name))
        spans.push({ start, end: start + name.length, kind: 'userName' })
    }
    return spans
  }

  #mayBeUserName(text: string): boolean {
    const lower = text.toLowerCase()
    return (this.#likelyUserNames.has(lower) || this.#userNames.has(lower)) && !this.apiWords.has(lower)
  }

  #longestAt(text: string, start: number): PersonalSpan | undefined {
    const before = text.slice(Math.max(0, start - REACH), start)
    const rest = text.slice(start, start + REACH)
    if (/:\/\/(?:[^\s/@]*@)?[\w.-]*$/.test(before) && !/^[^\s/]*@/.test(rest)) {
      // The API's own hosts must stay. Another that begins with a user name is that user's site.
      const [host = '', label = ''] = /^([\w-]+)(?:\.[\w-]+)+/.exec(rest) ?? []
      const isSite = before.endsWith('//') && this.kindOf(label, true) && !this.apiWords.hasHost(host)
      return isSite ? { start, end: start + host.length, kind: 'website' } : undefined
    }
    const ends = [...rest.matchAll(WORD)].slice(0, MAX_WORDS).map(({ 0: word, index }) => index + word.length)
    for (const end of ends.reverse()) {
      const name = rest.slice(0, end).replace(/%20|\+/g, ' ')
      // Two letters are a user name only as a segment of a path.
      if (end < MIN_LENGTH && !(before.endsWith('/') && /^\/?$/.test(rest[end] ?? ''))) continue
      const isWord = /^\p{L}+$/u.test(name)
      const kind = this.kindOf(name, !isWord || /[/=@]$/.test(before) || end === text.length)
      if (kind && !(isWord && isPartOfTerm(before, rest.slice(end)))) return { start, end: start + end, kind }
    }
    return undefined
  }

  #follow(kind: PersonalKind, name: string): void {
    if (name.length < (kind === 'userName' ? 2 : MIN_LENGTH) || isCommonWord(name)) return
    // The order in which traffic is read must not decide between two kinds.
    if (kind > (this.#kinds.get(name) ?? '')) this.#kinds.set(name, kind)
    if (kind === 'userName') this.#userNames.add(name.toLowerCase())
    this.#firstWords.add(name.match(WORD)?.[0]?.toLowerCase() ?? '')
  }

  #addLikely(name: string): void {
    if (name.length >= MIN_LENGTH && !isCommonWord(name) && this.#likelyUserNames.size < MAX_KNOWN_NAMES)
      this.#likelyUserNames.add(name.toLowerCase())
  }
}

/** `mark` in `mark_as_read` is no name. In `mark.png` and in the branch `mark-patch-1` it is. */
function isPartOfTerm(before: string, after: string): boolean {
  if (/^(?:\.(?:png|jpe?g|gif|svg|json|git|keys|atom)|-patch-\d+)(?!\w)/.test(after)) return false
  return /\w[_.-]$|^\.$/.test(before) || /^[_.-]\w|^:\/\//.test(after)
}
