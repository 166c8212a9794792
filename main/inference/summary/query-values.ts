// The structure that a query's values have beyond their names: lists with commas, and JSON.
import type { Pair } from '../../../shared/exchange'
import { memoize } from '../../../shared/memoize'
import { wordsOf } from '../words'
import { Notation, notationOf, pairsToObject, typedText, withNotation } from './pairs'

const FREE_TEXT = /(?:^| )(?:q|query|search|term|keywords?|text|name|zip|zipcode|postcode|postal code|phone)$/
const OPAQUE = /(?:^| )(?:cursor|after|before|marker|token|title|message|filter)$/
/** Prose has spaces after its commas, and expressions have brackets around them. */
const COMMA_LIST = /^[^\s,()[\]{}"]+(?:,[^\s,()[\]{}"]+)+$/
/** The time or a random number, sent as a name without a value. */
const BARE_CACHE_BUSTER = /^_?(?:\d{6,}|0?\.\d+)$/

/** Whether people type the value of a parameter of this name. */
export const isFreeText: (name: string) => boolean = memoize((name) =>
  FREE_TEXT.test(wordsOf(name).join(' ')),
)

export function isBareCacheBuster(name: string, value: string): boolean {
  return value === '' && BARE_CACHE_BUSTER.test(name)
}

export function queryToObject(query: readonly Pair[]): Record<string, unknown> {
  const object = pairsToObject(query)
  for (const [name, value] of Object.entries(object)) {
    if (typeof value === 'string') object[name] = structureOf(name, value)
    else if (Array.isArray(value) && !notationOf(value)) withNotation(value, Notation.repeated)
  }
  return object
}

function structureOf(name: string, text: string): unknown {
  if (text[0] === '[' || text[0] === '{') {
    try {
      return withNotation(JSON.parse(text), Notation.json)
    } catch {
      return text
    }
  }
  const isList =
    text.includes(',') && COMMA_LIST.test(text) && !isFreeText(name) && !OPAQUE.test(wordsOf(name).join(' '))
  return isList ? withNotation(text.split(',').map(typedText), Notation.commas) : text
}

/** Whether a parameter of `queryToObject` was sent without any value. */
export function isBlank(value: unknown): boolean {
  return typeof value === 'object' && value !== null
    ? notationOf(value) !== Notation.json && Object.values(value).every(isBlank)
    : value === ''
}
