// In a URL, header or form, all is text, and only the schema says what it stands for.
import { isObject } from '../../../shared/exact-json'
import type { Node } from '../document/nodes'
import { includesType, typeOfValue, type Variant } from './variant'

const NUMBER = /^[+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i

/** The value as one of the variant's type; `undefined` if it cannot be read so. */
export function readTextAs(given: unknown, variant: Variant): unknown {
  const { type } = variant
  // A field of a form that holds an object is sent as JSON.
  const value = (type === 'object' || type === 'array') && typeof given === 'string' ? unpacked(given) : given
  if (type === 'object' && isObject(value)) return withoutBrackets(value, variant)
  if (includesType(type, typeOfValue(value))) return value
  if (type === 'array') return [value]
  if (type === 'string' && typeof value !== 'object') return String(value)
  // `007` is kept as text, but is a number to an API that asks for one.
  const isNumber = typeof value === 'string' && NUMBER.test(value)
  return isNumber && includesType(type, typeOfValue(Number(value))) ? Number(value) : undefined
}

export function parsedOrPlain(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return text
  }
}

function unpacked(text: string): unknown {
  return /^\s*[[{]/.test(text) ? parsedOrPlain(text) : text
}

/** Many clients send the list `tags` as `tags[]`. */
function withoutBrackets(object: Node, { properties }: Variant): Node {
  const isBracketed = (name: string): boolean =>
    name.endsWith('[]') && !properties.has(name) && properties.has(name.slice(0, -2))
  if (!Object.keys(object).some(isBracketed)) return object
  return Object.fromEntries(
    Object.entries(object).map(([name, value]) => [isBracketed(name) ? name.slice(0, -2) : name, value]),
  )
}
