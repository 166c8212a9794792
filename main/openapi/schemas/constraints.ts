import { fullFormats } from 'ajv-formats/dist/formats.js'
import { isObject } from '../../../shared/exact-json'
import type { Located } from '../document/nodes'
import { patternTest } from './patterns'
import { MEASURE_OF, valueKey, type Variant } from './variant'

/** A keyword that a value violates. */
export interface ConstraintViolation {
  keyword: string
  /** The schema that has the keyword. */
  part: Located
  /** Follows the name of the value, as in `is above 10`. */
  message: string
}

const CHECKED_FORMATS = [
  'date',
  'date-time',
  'time',
  'uuid',
  'email',
  'uri',
  'ipv4',
  'ipv6',
  'int32',
] as const
const LONGEST_FORMATTED_TEXT = 10_000
const LISTED_VALUES = 8
const UNITS = { value: '', length: ' characters', items: ' items', properties: ' fields' }

/** Checks a value of the variant's type, but not what is inside it. */
export function violationsOf(
  value: unknown,
  variant: Variant,
  onUnchecked?: (pattern: string) => void,
): ConstraintViolation[] {
  const breaches: ConstraintViolation[] = []
  if (variant.values && !variant.values.has(valueKey(value))) {
    const keyword = variant.partWith('enum') ? 'enum' : 'const'
    breaches.push({
      keyword,
      part: variant.parts.find((part) => rulesOut(part, value)) ?? variant.partWith(keyword)!,
      message: `is not ${listValues([...variant.values.keys()])}`,
    })
  }
  for (const part of variant.parts) {
    const { format, pattern, multipleOf, uniqueItems } = part.node
    const breach = (keyword: string, message: string): number => breaches.push({ keyword, part, message })
    if (typeof format === 'string' && !fitsFormat(value, format)) breach('format', `is not a valid ${format}`)
    if (typeof pattern === 'string' && typeof value === 'string') {
      const fits = patternTest(pattern)(value)
      if (fits === false) breach('pattern', `does not match ${pattern}`)
      else if (fits === undefined) onUnchecked?.(pattern)
    }
    if (typeof multipleOf === 'number' && typeof value === 'number' && !isMultiple(value, multipleOf))
      breach('multipleOf', `is not a multiple of ${multipleOf}`)
    if (uniqueItems === true && Array.isArray(value) && new Set(value.map(valueKey)).size < value.length)
      breach('uniqueItems', 'has the same item twice')
  }
  for (const side of ['least', 'most'] as const) {
    const bound = variant.bound(side)
    if (!bound) continue
    const room = (sizeOf(value) - bound.limit) * (side === 'least' ? 1 : -1)
    if (room > 0 || (room === 0 && !bound.isExclusive)) continue
    breaches.push({ ...bound, message: `is not ${describeBound(variant, side)}` })
  }
  return breaches
}

function rulesOut({ node }: Located, value: unknown): boolean {
  const listed = 'const' in node ? [node.const] : node.enum
  const key = valueKey(value)
  return Array.isArray(listed) && !listed.some((each) => valueKey(each) === key)
}

/** Such as `at most 20 characters`. */
export function describeBound(variant: Variant, side: 'least' | 'most'): string | undefined {
  const bound = variant.bound(side)
  const relation = bound?.isExclusive ? { least: 'above', most: 'below' }[side] : `at ${side}`
  return bound && `${relation} ${bound.limit}${UNITS[MEASURE_OF[variant.type]!]}`
}

export function listValues(keys: readonly string[], joiner: 'or' | 'and' = 'or'): string {
  const listed =
    keys.length > LISTED_VALUES
      ? [...keys.slice(0, LISTED_VALUES - 1), `${keys.length - LISTED_VALUES + 1} more`]
      : keys
  return listed.length > 1 ? `${listed.slice(0, -1).join(', ')} ${joiner} ${listed.at(-1)}` : listed.join('')
}

/** What a bound limits: a number itself, or the size of anything else. */
export function sizeOf(value: unknown): number {
  if (typeof value === 'string') return value.replace(/[\uD800-\uDBFF][\uDC00-\uDFFF]/g, '.').length
  if (Array.isArray(value)) return value.length
  return isObject(value) ? Object.keys(value).length : Number(value)
}

/** Allows for rounding, since 0.3 / 0.1 is not quite 3. */
export function isMultiple(value: number, step: number): boolean {
  const times = value / step
  return Math.abs(times - Math.round(times)) < Math.max(1e-9, 4 * Number.EPSILON * Math.abs(times))
}

function fitsFormat(value: unknown, name: string): boolean {
  const known = CHECKED_FORMATS.find((format) => format === name)
  if (!known || typeof value !== (known === 'int32' ? 'number' : 'string')) return true
  if (String(value).length > LONGEST_FORMATTED_TEXT) return known === 'uri'
  const format: unknown = fullFormats[known]
  const test = (format as { validate?: unknown }).validate ?? format
  return test instanceof RegExp ? test.test(value as string) : (test as (value: unknown) => boolean)(value)
}
