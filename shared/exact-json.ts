// JSON values whose numbers keep every digit. To reformat JSON without parsing it, see `json-text.ts`.
import { nestsTooDeep, replaceTokens, tooDeep } from './json-text'

/** A number that a double would change, such as 9223372036854775807, held as it was written. */
export class ExactNumber {
  constructor(readonly text: string) {}

  get isInteger(): boolean {
    return /^-?\d+$/.test(this.text)
  }

  toString(): string {
    return this.text
  }
}

export type JsonValue = null | boolean | number | ExactNumber | string | JsonValue[] | JsonObject
export type JsonObject = { [key: string]: JsonValue }

export function isObject(value: unknown): value is Record<string, unknown> {
  return (
    typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof ExactNumber)
  )
}

/** A double holds any 15 digits, with an exponent of two. */
const LONG_NUMBER = /(?:^|[\s:,[])-?(?:[\d.]{16}|[\d.]{1,15}[eE][+-]?\d{3})/
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/

/** When this is false, `JSON.parse` gives the same as `parseExact`. */
export function mayHoldInexactNumber(text: string): boolean {
  return LONG_NUMBER.test(text)
}

function isInexact(token: string): boolean {
  if (!NUMBER.test(token) || !LONG_NUMBER.test(token)) return false
  const value = Number(token)
  return String(value) !== token || (Number.isInteger(value) && !Number.isSafeInteger(value))
}

/** Like `JSON.parse`, but a number that would lose digits becomes an `ExactNumber`. */
export function parseExact(text: string): JsonValue {
  if (nestsTooDeep(text)) throw tooDeep()
  const plain: JsonValue = JSON.parse(text)
  if (!mayHoldInexactNumber(text)) return plain
  const mark = newMark()
  const marked = replaceTokens(text, (token) => (isInexact(token) ? `"${mark}${token}"` : undefined))
  if (marked.length === text.length) return plain
  return JSON.parse(marked, (_key, value: unknown) =>
    typeof value === 'string' && value.startsWith(mark) ? new ExactNumber(value.slice(mark.length)) : value,
  )
}

/** Like `JSON.stringify`, and writes an `ExactNumber` or a bigint as a bare number. */
export function stringifyExact(value: unknown, indent?: number): string {
  const mark = newMark()
  const text = JSON.stringify(
    value,
    (_key, item: unknown) => (item instanceof ExactNumber || typeof item === 'bigint' ? mark + item : item),
    indent,
  )
  return text.replace(new RegExp(`"${mark}([^"]*)"`, 'g'), '$1')
}

/** Numbers pass through `JSON.parse` as strings with a random prefix, which input cannot predict. */
function newMark(): string {
  return `exact${Math.random().toString(36).slice(2)}${Math.random().toString(36).slice(2)}:`
}
