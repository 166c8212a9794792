// Finds typed text in a body, whichever way the body spells it. The `body:` filter and the viewers share it.
import { mediaTypeOf, type Body, type Exchange } from '../exchange'
import { unicodeEscape } from '../json-text'
import type { Span } from './spans'

// Node and browsers both have these, though the language does not.
declare const URLSearchParams: new (text: string) => Iterable<[string, string]>
declare const TextDecoder: new () => { decode(bytes: Uint8Array): string }
declare const atob: (text: string) => string

/** Laying out JSON or XML puts space around these, so there it does not count. */
const PUNCTUATION = /^[{}[\]:,<>]$/
const SPACE = String.raw`(?:\s|\\[nrt]|\\u00[2a]0)`
/** Keeps the matcher's stack short on a body that is all space. */
const LONGEST_GAP = 1000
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

export function bodyHolds(
  { body, contentType }: { body?: Body; contentType?: string },
  pattern: RegExp,
): boolean {
  if (!body?.text) return false
  const holds = (text: string): boolean => text.search(pattern) >= 0
  const mediaType = mediaTypeOf(contentType)
  if (body.encoding) return mediaType === 'multipart/form-data' && holds(decodeBase64(body.text))
  return (
    holds(body.text) || (mediaType === 'application/x-www-form-urlencoded' && holds(decodeForm(body.text)))
  )
}

/** How JSON may write one character. Case is left to the matcher, which cannot see it inside an escape. */
export function spellingsOf(char: string): string[] {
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
function decodeBase64(text: string): string {
  try {
    return new TextDecoder().decode(Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0)))
  } catch {
    return ''
  }
}
