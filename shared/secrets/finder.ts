// Finds all known secrets in one pass over a text, however many they are (Rabin-Karp). The hash of the last few
// characters says whether a secret may end here and how long it would be, and the hash of that stretch says if it does.
import { replaceSpans, type Span } from '../bodies/spans'
import { base64FormsOf, bytesOf, spansWithEscapes, withoutEscapes } from './encodings'
import { Endings } from './endings'
import { MASK, maskWhole } from './formats'
import { isWeak, MIN_FOLLOWED_LENGTH, type KnownSecrets } from './known'

interface Form {
  secret: string
  isBase64: boolean
  isWeak: boolean
}

type Match = Span & Form

const BASE = 0x01000193
const ENDING = MIN_FOLLOWED_LENGTH
/** Longer than the longest form of a followed value. */
const WINDOW = 2 ** 14
const FILTER_BITS = 20
/** Keeps a search linear even in traffic that was made to slow it. */
const MAX_LENGTHS_PER_ENDING = 64
/** As for JSON inside JSON inside a URL. */
const MAX_ESCAPE_LAYERS = 4

let powers: Int32Array
/** The hash of the text up to each of the latest positions. */
let hashes: Int32Array

export class SecretFinder {
  readonly #known: KnownSecrets
  readonly #sources: { values: Set<string>; next: Iterator<string>; taken: number }[]
  readonly #lengths = new Map<number, number[]>()
  readonly #forms = new Map<number, Form>()
  readonly #endings = new Endings()
  #filter: Uint8Array | undefined

  /** It keeps up with `known` as that grows. */
  constructor(known: KnownSecrets) {
    this.#known = known
    this.#sources = [known.handedOut, known.followed].map((values) => ({
      values,
      next: values.values(),
      taken: 0,
    }))
  }

  /** Rises whenever a secret is added. */
  get revision(): number {
    return this.#known.followed.size + this.#known.handedOut.size
  }

  /** Whether `replace` could change the text, or any value that is written in it. */
  mayBeIn(text: string): boolean {
    return this.#matchesIn(text, () => true, 0).length > 0
  }

  /** Masks the secrets in a text. Weak ones count only with `withWeak`, and only as whole words. */
  replace(text: string, withWeak: boolean, onMatch?: (secret: string) => void): string {
    const counts = (layer: string, { start, end, isWeak }: Match): boolean =>
      !isWeak || (withWeak && isWholeWord(layer, start, end))
    const matches = this.#matchesIn(text, counts, 0)
    if (matches.length === 0) return text
    return replaceSpans(text, joined(matches), (content, { secret, isBase64 }) => {
      onMatch?.(secret)
      // The same length keeps the rest of the base64 readable.
      return isBase64 ? MASK.padEnd(content.length, 'A') : maskWhole(secret)
    })
  }

  #matchesIn(text: string, counts: (text: string, match: Match) => boolean, layer: number): Match[] {
    if (text.length < ENDING || this.revision === 0) return []
    this.#catchUp()
    const matches = this.#endings.mayBeIn(text) ? this.#scan(text).filter((match) => counts(text, match)) : []
    const plain = layer < MAX_ESCAPE_LAYERS ? withoutEscapes(text) : text
    const inner = plain.length < text.length ? this.#matchesIn(plain, counts, layer + 1) : []
    return inner.length > 0 ? matches.concat(spansWithEscapes(text, inner)) : matches
  }

  #scan(text: string): Match[] {
    const matches: Match[] = []
    const [filter, ring, endingPower] = [this.#filter!, hashes, powers[ENDING]!]
    let hash = (ring[0] = 0)
    for (let end = 1; end <= text.length; end++) {
      hash = ring[end & (WINDOW - 1)] = (Math.imul(hash, BASE) + text.charCodeAt(end - 1)) | 0
      const ending = (hash - Math.imul(ring[(end - ENDING) & (WINDOW - 1)]!, endingPower)) | 0
      const slot = slotOf(ending)
      if (!(filter[slot >>> 3]! & (1 << (slot & 7)))) continue
      for (const length of this.#lengths.get(ending) ?? []) {
        if (length > end) continue
        const whole = hash - Math.imul(ring[(end - length) & (WINDOW - 1)]!, powers[length]!)
        const form = this.#forms.get(keyOf(ending, whole))
        if (form && !this.#known.userNames.has(form.secret))
          matches.push({ ...form, start: end - length, end })
      }
    }
    return matches
  }

  #catchUp(): void {
    for (const source of this.#sources)
      for (; source.taken < source.values.size; source.taken++) {
        const secret: string = source.next.next().value
        const weak = isWeak(secret) || !this.#known.followed.has(secret)
        // A secret may itself hold what looks like an escape, and is then undone along with the text around it.
        for (const text of new Set([
          secret,
          secret.replaceAll(' ', '+'),
          bytesOf(secret),
          withoutEscapes(secret),
        ]))
          this.#add(text, { secret, isBase64: false, isWeak: weak })
        if (weak) continue
        const form = { secret, isBase64: true, isWeak: false }
        for (const text of new Set([secret, JSON.stringify(secret).slice(1, -1)]))
          for (const encoded of base64FormsOf(text)) this.#add(encoded, form)
      }
  }

  #add(text: string, form: Form): void {
    if (text.length < ENDING || text.length >= WINDOW) return
    if (!powers) prepareTables()
    this.#endings.add(text.slice(-ENDING))
    const ending = hashOf(text.slice(-ENDING))
    const lengths = this.#lengths.get(ending) ?? []
    if (!lengths.includes(text.length)) {
      if (lengths.length >= MAX_LENGTHS_PER_ENDING) return void (this.#known.isFull = true)
      this.#lengths.set(ending, [...lengths, text.length])
    }
    const slot = slotOf(ending)
    this.#filter ??= new Uint8Array(2 ** (FILTER_BITS - 3))
    this.#filter[slot >>> 3]! |= 1 << (slot & 7)
    this.#forms.set(keyOf(ending, hashOf(text)), form)
  }
}

function prepareTables(): void {
  hashes = new Int32Array(WINDOW)
  powers = new Int32Array(WINDOW).fill(1)
  for (let index = 1; index < WINDOW; index++) powers[index] = Math.imul(powers[index - 1]!, BASE)
}

function hashOf(text: string): number {
  let hash = 0
  for (let index = 0; index < text.length; index++)
    hash = (Math.imul(hash, BASE) + text.charCodeAt(index)) | 0
  return hash
}

function slotOf(ending: number): number {
  return Math.imul(ending, 0x9e3779b1) >>> (32 - FILTER_BITS)
}

function keyOf(ending: number, whole: number): number {
  return slotOf(ending) * 2 ** 32 + (whole >>> 0)
}

/** Not a part of a longer word, an address or a path. */
function isWholeWord(text: string, start: number, end: number): boolean {
  return !/[\w/@.-]/.test(text[start - 1] ?? '') && !/^(?:[\w/@-]|\.\w)/.test(text.slice(end, end + 2))
}

/** In order, with those that overlap made one. */
function joined(matches: Match[]): Match[] {
  const result: Match[] = []
  for (const match of matches.sort((a, b) => a.start - b.start || b.end - a.end)) {
    const last = result.at(-1)
    if (last && match.start < last.end) last.end = Math.max(last.end, match.end)
    else result.push(match)
  }
  return result
}
