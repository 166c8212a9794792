import { observeNumber, observeString, offerLongInteger, type Scalars } from './scalars'

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/
/** Shows that the name was sent, but not what its value is like. */
const UNFILLED_VARIABLE = /^\{\{.*\}\}$/
const LONG_INTEGER = /^-?[1-9]\d{15,39}$/
const INDEX = /^(?:0|[1-9]\d{0,3})$/
const NESTED_NAME = /^([^[\]]+)((?:\[[^[\]]+\]){1,8})(\[\])?$/

type Tree = Record<string, unknown>

/** The ways to write a list or an object as pairs, as bits. */
export const Notation = {
  /** `a=1&a=2` */
  repeated: 1,
  /** `a[0]=1&a[1]=2` */
  indexed: 2,
  /** `a=1,2` */
  commas: 4,
  /** `a=[1,2]` */
  json: 8,
} as const

const NOTATION = Symbol('notation')

/** Marks a value with how it was written. To all but `notationOf` it stays a plain array or object. */
export function withNotation<Value extends object>(value: Value, notation: number): Value {
  return Object.defineProperty(value, NOTATION, { value: notation })
}

export function notationOf(value: object): number {
  return (value as { [NOTATION]?: number })[NOTATION] ?? 0
}

/** The value that a piece of a URL or form stands for. `007` stays text, as its zeros matter. */
export function typedText(text: string): string | number | boolean {
  if (text === 'true' || text === 'false') return text === 'true'
  return NUMBER.test(text) ? Number(text) : text
}

/** Adds a path segment or a header's value. */
export function observeText(values: Scalars, text: string): void {
  values.count++
  if (NUMBER.test(text)) observeNumber(values, Number(text))
  else observeString(values, text, false)
  if (LONG_INTEGER.test(text)) offerLongInteger(values, text)
}

/** Query or form pairs as one object: a repeated or indexed name gives an array, and `a[b]` a nested object. */
export function pairsToObject(pairs: readonly (readonly [name: string, value: unknown])[]): Tree {
  const root: Tree = Object.create(null)
  for (const [name, raw] of pairs) {
    if (name === '') continue
    const [owner, key] = placeOf(root, name)
    const value = typeof raw !== 'string' ? raw : UNFILLED_VARIABLE.test(raw) ? undefined : typedText(raw)
    const earlier = owner[key]
    if (Array.isArray(earlier)) earlier.push(value)
    else if (key in owner) owner[key] = [earlier, value]
    else owner[key] = name.endsWith('[]') ? [value] : value
  }
  if (pairs.some(([name]) => name.endsWith(']'))) turnIndicesIntoArrays(root)
  return root
}

/** Indices count from 1, or from 0 and then perhaps with gaps. Other numbers are ids. */
function turnIndicesIntoArrays(owner: Tree): void {
  for (const [key, value] of Object.entries(owner)) {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) continue
    turnIndicesIntoArrays(value as Tree)
    const keys = Object.keys(value)
    const areIndices =
      keys.every((each) => INDEX.test(each)) &&
      (keys[0] === '0' || keys.every((each, index) => Number(each) === index + 1))
    if (areIndices) owner[key] = withNotation(Object.values(value), Notation.indexed)
  }
}

function placeOf(root: Tree, name: string): [owner: Tree, key: string] {
  const nested = name.endsWith(']') ? NESTED_NAME.exec(name) : null
  if (!nested) return [root, name]
  const keys = [nested[1]!, ...nested[2]!.slice(1, -1).split('][')]
  let owner = root
  for (const key of keys.slice(0, -1)) {
    const next = (owner[key] ??= Object.create(null))
    // The name is in use for a plain value too, so the brackets are just part of this one.
    if (typeof next !== 'object' || Array.isArray(next)) return [root, name]
    owner = next as Tree
  }
  return [owner, keys.at(-1)!]
}
