import { MASK, maskValue } from '../../../shared/secrets'
import { memoize } from '../../../shared/memoize'
import { addCount } from '../collections'
import { betterSample, type Sample } from './samples'
import { fitsFormat, formatOf, type StringFormat } from './string-formats'

/** The kinds of JSON value, as bits. */
export const Kind = {
  null: 1,
  boolean: 2,
  integer: 4,
  fraction: 8,
  string: 16,
  array: 32,
  object: 64,
  /** Nested too deep to look at. */
  unknown: 128,
} as const

/** What is known of the values at one place, leaving aside what arrays and objects hold. */
export interface Scalars {
  count: number
  /** Bits of `Kind`. */
  kinds: number
  least: number | undefined
  greatest: number | undefined
  /** The format that every string has had. */
  format: StringFormat | undefined
  /** How often each string was seen, for as long as they could be the values of an enum. */
  choices: Map<string, number> | undefined
  example: string | undefined
  /** In a response: the value in the body that gives the examples. It wins over `example`. */
  sample?: Sample
  /** An integer with more digits than a double holds, as it was written. */
  longInteger: string | undefined
  /** For a parameter or a form's field: how its lists and objects were written, as bits of `Notation`. */
  notations?: number
  /** An object here held the key that it stood under, as in `"ann": { "name": "ann" }`. */
  repeatsKey?: boolean
}

const MAX_CHOICES = 12
const CHOICE = /^[A-Za-z][\w.:/-]{0,39}$/
const LONGEST_EXAMPLE = 120
const BEST_EXAMPLE_LENGTH = 12
/** A double holds any number of this many digits exactly as it was written. */
const EXACT_DIGITS = 15

export function observeNumber(scalars: Scalars, value: number): void {
  scalars.kinds |= Number.isInteger(value) ? Kind.integer : Kind.fraction
  // Infinity, which an overlong exponent gives, would not survive being stored as JSON.
  widenRange(scalars, Number.isFinite(value) ? value : Math.sign(value) * Number.MAX_VALUE)
}

export function offerLongInteger(scalars: Scalars, digits: string | undefined): void {
  if (digits !== undefined && (scalars.longInteger === undefined || digits < scalars.longInteger))
    scalars.longInteger = digits
}

export function observeString(scalars: Scalars, text: string, mayBeChoice: boolean): void {
  if (!(scalars.kinds & Kind.string)) {
    scalars.kinds |= Kind.string
    scalars.format = formatOf(text)
    scalars.choices = mayBeChoice && CHOICE.test(text) ? new Map<string, number>().set(text, 1) : undefined
  } else {
    if (text === scalars.example && !scalars.choices) return
    if (scalars.format && !fitsFormat(text, scalars.format)) scalars.format = undefined
    if (!mayBeChoice) scalars.choices = undefined
    if (scalars.choices) addChoice(scalars, scalars.choices, text, 1)
  }
  offerExample(scalars, text)
}

/** A string of which nothing may be kept: a secret, a whole text body or an uploaded file. */
export function observeOpaqueString(scalars: Scalars, format?: 'binary'): void {
  scalars.format = !(scalars.kinds & Kind.string) || scalars.format === format ? format : undefined
  scalars.kinds |= Kind.string
  scalars.choices = undefined
}

export function mergeScalars(into: Scalars, from: Scalars): void {
  if (from.kinds & Kind.string) mergeStrings(into, from)
  if (from.least !== undefined) widenRange(into, from.least)
  if (from.greatest !== undefined) widenRange(into, from.greatest)
  if (from.longInteger) offerLongInteger(into, from.longInteger)
  if (from.sample) into.sample = betterSample(into.sample, from.sample)
  if (from.notations) into.notations = (into.notations ?? 0) | from.notations
  if (from.repeatsKey) into.repeatsKey = true
  into.count += from.count
  into.kinds |= from.kinds
}

function mergeStrings(into: Scalars, from: Scalars): void {
  if (!(into.kinds & Kind.string)) {
    into.format = from.format
    into.choices = from.choices && new Map(from.choices)
  } else {
    if (into.format !== from.format) into.format = undefined
    if (!from.choices) into.choices = undefined
    else
      for (const [text, count] of from.choices) if (into.choices) addChoice(into, into.choices, text, count)
  }
  if (from.example !== undefined && isBetterExample(from.example, into.example)) into.example = from.example
}

function widenRange(scalars: Scalars, value: number): void {
  if (scalars.least === undefined || value < scalars.least) scalars.least = value + 0
  if (scalars.greatest === undefined || value > scalars.greatest) scalars.greatest = value + 0
}

function addChoice(scalars: Scalars, choices: Map<string, number>, text: string, count: number): void {
  if (choices.has(text) || (choices.size < MAX_CHOICES && CHOICE.test(text))) addCount(choices, text, count)
  else scalars.choices = undefined
}

/** Leaves out unfilled variables, and secrets and their masks alike: masked traffic gives the same examples as raw. */
function offerExample(scalars: Scalars, text: string): void {
  if (text.length === 0 || text.length > LONGEST_EXAMPLE || !isBetterExample(text, scalars.example)) return
  if (isFitToShow(text)) scalars.example = text
}

/** A value as a sample holds it. Of a secret, only the kind is kept. */
export function sampleOf(value: unknown, isSecret: boolean): Pick<Sample, 'kind' | 'value'> {
  if (value === null) return { kind: Kind.null }
  if (Array.isArray(value)) return { kind: Kind.array, value: value.length > 0 }
  if (typeof value === 'object') return { kind: Kind.object }
  if (typeof value === 'boolean') return { kind: Kind.boolean, value }
  const isNumber = typeof value === 'number'
  const kind = !isNumber ? Kind.string : Number.isInteger(value) ? Kind.integer : Kind.fraction
  const isShown =
    !isSecret &&
    (isNumber
      ? isExact(value)
      : typeof value === 'string' && value.length <= LONGEST_EXAMPLE && isFitToShow(value))
  return isShown ? { kind, value: isNumber ? value + 0 : (value as string) } : { kind }
}

/** Whether a number is sure to have lost no digits on being parsed. */
export function isExact(value: number): boolean {
  return (
    Number.isSafeInteger(value) || (String(value).length <= EXACT_DIGITS && /^[\d.-]+$/.test(String(value)))
  )
}

const isFitToShow = memoize(
  (text) => !text.includes(MASK) && !text.includes('{{') && maskValue(text) === text,
)

/** Rests on the texts alone, so the order in which they come cannot change the winner. */
function isBetterExample(text: string, example: string | undefined): boolean {
  if (example === undefined) return true
  const lead = Math.abs(example.length - BEST_EXAMPLE_LENGTH) - Math.abs(text.length - BEST_EXAMPLE_LENGTH)
  return lead > 0 || (lead === 0 && text > example)
}
