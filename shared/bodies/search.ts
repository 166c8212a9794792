// Finds typed text in a body, whichever way the body spells it. The `body:` filter and the viewers share it.
import { mediaTypeOf, type Body, type Exchange } from '../exchange'
import { unicodeEscape } from '../json-text'
import { decodeBase64 } from '../secrets/encodings'
import type { Span } from './spans'

// Node and browsers both have these, though the language does not.
declare const URLSearchParams: new (text: string) => Iterable<[string, string]>
declare const TextDecoder: new () => { decode(bytes: Uint8Array): string }

interface Message {
  body?: Body
  contentType?: string
}

/** Laying out JSON or XML puts space around these, so there it does not count. */
const PUNCTUATION = /^[{}[\]:,<>]$/
const SPACE = String.raw`(?:\s|\\[nrtf]|\\u00(?:[2a]0|0[9a-d]))`
/** Keeps the matcher's stack short on a body that is all space. */
const LONGEST_GAP = 1000
const [FORM, MULTIPART] = ['application/x-www-form-urlencoded', 'multipart/form-data']
/** Characters that no usual writer of JSON escapes, and the escapes of an unusual one. */
const PLAIN_RUN = /[\w.@-]+/g
const NEEDLESS_ESCAPE = /\\u00(?:2[de]|3\d|4[\da-f]|5[\daf]|6[1-9a-f]|7[\da])/i
const MOST_LANDMARKS = 3
const SHORT_ESCAPES: Record<string, string> = { '"': '\\"', '/': '\\/' }

/**
 * Matches `typed` in raw, laid-out or decoded text: in either case, with or without JSON's escapes, and with any
 * space around punctuation. It is global, so use it with `search` or `matchAll`.
 */
export function searchPattern(typed: string): RegExp {
  // A typed backslash is either a character, which JSON doubles, or the start of an escape that was copied.
  // One pattern that allowed both at each place would take exponential time.
  const readings = [sourceOf(typed.match(/\s+|./gsu) ?? [], spellingsOf)]
  if (typed.includes('\\'))
    readings.push(
      sourceOf(typed.match(/\s+|\\\S|./gsu) ?? [], (unit) => (unit[0] === '\\' ? [unit] : spellingsOf(unit))),
    )
  return new RegExp(readings.join('|') || '(?!)', 'gi')
}

/** The first `limit` places of `typed` in `text`. Give a form's fields decoded. */
export function findHits(text: string, typed: string, limit: number = Infinity): Span[] {
  const hits: Span[] = []
  for (const { index, 0: found } of text.matchAll(searchPattern(typed)))
    if (hits.push({ start: index, end: index + found.length }) >= limit) break
  return hits
}

/** Whether either body or a WebSocket message holds what `searchPattern` gave `pattern` for. */
export function exchangeHolds({ request, response, frames = [] }: Exchange, pattern: RegExp): boolean {
  return [response, request, ...frames].some((message) => bodyHolds(message, pattern))
}

export function bodyHolds({ body, contentType }: Message, pattern: RegExp): boolean {
  if (!body?.text) return false
  const holds = (text: string): boolean => text.search(pattern) >= 0
  const mediaType = mediaTypeOf(contentType)
  if (body.encoding) return mediaType === MULTIPART && holds(decodeMultipart(body.text))
  return holds(body.text) || (mediaType === FORM && holds(decodeForm(body.text)))
}

/**
 * What a hit of `typed` must hold, for ruling bodies out quickly: one spelling from each list, in either case
 * of ASCII. It does not hold for an exchange that `needsDecoding`.
 */
export function landmarksOf(typed: string): string[][] {
  const runs = [...new Set(typed.match(PLAIN_RUN))].sort((a, b) => b.length - a.length)
  const [foreign] = /[^\s\p{ASCII}\p{Surrogate}]/u.exec(typed) ?? []
  const landmarks = runs.slice(0, MOST_LANDMARKS).map((run) => [run])
  if (!foreign) return landmarks
  const escapes = spellingsOf(foreign).flatMap((spelling) => /u\w{4}/.exec(spelling) ?? [])
  return [...landmarks, [...new Set([foreign, foreign.toLowerCase(), foreign.toUpperCase(), ...escapes])]]
}

export function needsDecoding({ request, response, frames = [] }: Exchange): boolean {
  return [request, response, ...frames].some(({ body, contentType }: Message) => {
    if (!body?.text) return false
    if (body.encoding) return mediaTypeOf(contentType) === MULTIPART
    return mediaTypeOf(contentType) === FORM || NEEDLESS_ESCAPE.test(body.text)
  })
}

/** How JSON may write one character. Case is left to the matcher, which cannot see it inside an escape. */
function spellingsOf(char: string): string[] {
  const cases = [char, char.toLowerCase(), char.toUpperCase()].filter((each) => each.length === char.length)
  const escaped = cases.map((each) => each.replace(/[^]/g, unicodeEscape))
  const plain = char === '\\' ? ['\\\\'] : [char, SHORT_ESCAPES[char] ?? char]
  return [...new Set([...plain, ...escaped])]
}

/** `units` are characters, and runs of space. */
function sourceOf(units: string[], spell: (unit: string) => string[]): string {
  const isSpace = (unit: string | undefined): boolean => unit?.trim() === ''
  const isPunctuation = (unit: string | undefined): boolean => PUNCTUATION.test(unit ?? '')
  const parts = units.map((unit, at) => {
    const [before, after] = [units[at - 1], units[at + 1]]
    if (!isSpace(unit)) {
      const mayBeApart = before && !isSpace(before) && (isPunctuation(before) || isPunctuation(unit))
      return `${mayBeApart ? `${SPACE}{0,${LONGEST_GAP}}` : ''}(?:${spell(unit).map(literally).join('|')})`
    }
    const least = isPunctuation(before) || isPunctuation(after) ? 0 : 1
    return `${SPACE}{${least},${before && after ? LONGEST_GAP : least}}`
  })
  return parts.join('')
}

function literally(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
}

function decodeForm(text: string): string {
  return Array.from(new URLSearchParams(text), (field) => field.join('=')).join('&')
}

/** A form with a file in it is stored as binary, though its other fields are text. */
function decodeMultipart(base64: string): string {
  const binary = decodeBase64(base64) ?? ''
  const bytes = new Uint8Array(binary.length)
  for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at)
  return new TextDecoder().decode(bytes)
}
