// Secrets in named values: the fields of JSON, and parameters.
import { ExactNumber, isObject } from '../exact-json'
import { forEachToken } from '../json-text'
import { isContainer, maskByContext } from './context'
import { decodeBase64Text, encodeBase64Text } from './encodings'
import { isCardNumber, MASK, mayHoldSecretValue } from './formats'
import { maskGraphql } from './graphql'
import { isIdName, isLabelName, isSecretParameter, isUserName, nameTest } from './names'
import { maskFormats, maskLabelledValues, maskSettings, maskText } from './text'
import type { Walk } from './walk'

export const STARTS_AS_JSON = /^\s*(?:\)\]\}',?\s*|\d{1,3})?[[{]/
/** The shortest text in which something can be found, such as `pin=1`. */
const SHORTEST_SECRET = 5
const MIN_BASE64_LENGTH = 16
const MAX_BASE64_LENGTH = 1_000_000
const isCardName = nameTest(/^(?:number|num|no)$|(?:^| )(?:pan|card|cc)(?: |$)/)

/** An open object or array. */
interface Holder {
  name: string
  /** It lies in a field such as `secrets`. */
  isContained: boolean
}

const NO_HOLDER: Holder = { name: '', isContained: false }

function holderOf(walk: Walk, name: string, outer: Holder = NO_HOLDER): Holder {
  return { name, isContained: outer.isContained || isContainer(walk, name) }
}

/** The decoded value of a query or form parameter. */
export function maskParameter(walk: Walk, name: string, value: string): string {
  if (isSecretParameter(name, value)) return walk.hide(value, name)
  if (!name.endsWith(']')) return maskField(walk, value, name)
  const keys = name.split(/[[\]]+/).filter(Boolean)
  const holder = keys.slice(0, -1).reduce((outer, key) => holderOf(walk, key, outer), NO_HOLDER)
  return maskField(walk, value, keys.at(-1) ?? '', holder)
}

export function maskField(walk: Walk, value: string, name: string, holder: Holder = NO_HOLDER): string {
  if (walk.isSecretName(name)) {
    // The secrets inside it may come again on their own.
    if (STARTS_AS_JSON.test(value)) maskString(walk, value, '')
    return walk.hide(value, name)
  }
  return maskByContext(walk, value, name, holder.isContained) ?? maskString(walk, value, name, holder.name)
}

/** A string may hold a whole document, also in base64. */
export function maskString(walk: Walk, text: string, name: string, holder: string = ''): string {
  if (text.length < SHORTEST_SECRET || (/^\d+$/.test(text) && isIdName(name) && !isCardName(name)))
    return walk.keep(text, name, holder)
  if (STARTS_AS_JSON.test(text) && text.includes('"') && !/^\s*\{\s*\w/.test(text))
    return walk.follow(
      walk.nested(text, () => maskJsonText(walk, text)),
      name,
      false,
    )
  const decoded =
    text.length >= MIN_BASE64_LENGTH && text.length <= MAX_BASE64_LENGTH && decodeBase64Text(text)
  if (decoded && !isIdName(name)) {
    const masked = walk.nested(decoded, () => maskString(walk, decoded, ''))
    if (masked !== decoded) return encodeBase64Text(masked)
  }
  // First, since a rule may take only a part of a known secret for one.
  let masked = maskGraphql(walk, walk.follow(text, name, false))
  if (masked.includes('\n')) masked = maskSettings(walk, masked)
  if (/["'<]/.test(masked)) masked = maskLabelledValues(walk, masked)
  return walk.keep(maskText(walk, masked, name), name, holder)
}

/** A number as it is written. A secret one becomes 0, so that its type stays. */
function maskNumber(walk: Walk, digits: string, name: string, holder: Holder): string {
  if (digits === '0') return digits
  // `tokens` may also be a count, or hold counts.
  const isContained =
    holder.isContained && digits.length >= 4 && !/tokens$/i.test(holder.name) && !isLabelName(name)
  const isCard = isCardNumber(digits) && isCardName(name)
  if (isCard || walk.isSecretName(name)) walk.hide(digits, name, isCard ? 'card number' : undefined)
  else if (isContained) walk.hide(digits, name, 'secret', 'likely')
  else {
    const kept = walk.keep(digits, name, holder.name, true)
    if (!kept.includes(MASK)) return kept
  }
  return '0'
}

/** Keys that are secrets get numbers, since an object holds each key once. */
function maskKey(walk: Walk, key: string, earlier: number): string {
  const masked = walk.follow(maskFormats(walk, key), '', false)
  const kept = masked === key ? walk.replace(key, '') : masked
  return kept !== key && earlier > 0 && kept.includes(MASK) ? `${kept}${earlier + 1}` : kept
}

/** A copy of a parsed value, such as an example. `name` is the field or parameter that holds it. */
export function maskValue<Value>(walk: Walk, value: Value, name: string, holder: Holder = NO_HOLDER): Value {
  if (typeof value === 'string') return maskField(walk, value, name, holder) as Value
  if (typeof value === 'number' || value instanceof ExactNumber) {
    const digits = typeof value === 'number' ? String(value) : value.text
    const masked = maskNumber(walk, digits, name, holder)
    return (masked === digits ? value : Number(masked)) as Value
  }
  if (!Array.isArray(value) && !isObject(value)) return value
  const inner = holderOf(walk, name, holder)
  if (Array.isArray(value)) return value.map((item) => maskValue(walk, item, name, inner)) as Value
  const label = Object.keys(value).flatMap((key) =>
    LABEL_KEY.test(key) && typeof value[key] === 'string' ? value[key] : [],
  )[0]
  let maskedKeys = 0
  const entries = Object.entries(value).map(([key, item]) => {
    const masked = maskKey(walk, key, maskedKeys)
    if (masked !== key) maskedKeys++
    return [
      masked,
      maskValue(walk, item, VALUE_KEY.test(key) ? nameOfValue(walk, key, label ?? name) : key, inner),
    ]
  })
  return Object.fromEntries(entries) as Value
}

const LABEL_KEY = /^(?:[Nn]ame|[Kk]ey)$/
const VALUE_KEY = /^[Vv]alue$/

/** In `{"name": "token", "value": "…"}`, the value goes by the name beside it. */
function nameOfValue(walk: Walk, key: string, label: string): string {
  return walk.isSecretName(label) ||
    (label !== '' && !walk.scope && !isLabelName(label) && !walk.isNamedSecret(key))
    ? label
    : key
}

/** Without one of these, a value under an ordinary name can only be a secret by its spelling. */
const HOLDS_STRUCTURE = /[\\<=[{@']|\/(?=[\w.~%-]{16})|(?: is| was|:) (?<!": )|--|curl |"[\w+/]{22}/g

/** Works on tokens, so that layout and digits stay, and a body that was cut off is masked too. */
export function maskJsonText(walk: Walk, text: string): string {
  const holders: (Holder & { isArray: boolean; label?: string; maskedKeys: number })[] = []
  // Live captures mask every body, so nearly all values must pass without being looked at one by one.
  const { finder, replace, findsSuspects } = walk.options
  const { isSkimming } = walk
  const holdsSecret = !isSkimming && (mayHoldSecretValue(text) || (finder?.mayBeIn(text) ?? false))
  const looksAtAll = holdsSecret || replace !== undefined || findsSuspects || walk.scope !== undefined
  const notesUsers = walk.place !== 'response body'
  let nextStructure = isSkimming ? Infinity : -1
  let name = ''
  let expectsKey = false
  let masked = ''
  let copied = 0
  function put(start: number, end: number, replacement: string): void {
    masked += text.slice(copied, start) + replacement
    copied = end
  }
  forEachToken(text, (start, end) => {
    const first = text[start]
    const holder = holders[holders.length - 1]
    if (first === ',') expectsKey = holder?.isArray === false
    else if (first === ':') expectsKey = false
    else if (first === '{' || first === '[') {
      const { isContained } = holderOf(walk, name, holder)
      holders.push({ name, isContained, isArray: first === '[', label: undefined, maskedKeys: 0 })
      expectsKey = first === '{'
    } else if (first === '}' || first === ']') name = holders.pop()?.name ?? ''
    else if (expectsKey) {
      const key = (name = unquote(text.slice(start, end)))
      if (key.length === 5 && VALUE_KEY.test(key))
        name = nameOfValue(walk, key, holder?.label ?? labelAfter(walk, text, end) ?? holder?.name ?? '')
      const maskedKey = holdsSecret || replace ? maskKey(walk, key, holder?.maskedKeys ?? 0) : key
      if (maskedKey === key) return
      put(start, end, JSON.stringify(maskedKey))
      if (holder) holder.maskedKeys++
    } else {
      if (holder && name.length <= 4 && LABEL_KEY.test(name)) holder.label = unquote(text.slice(start, end))
      if (
        !looksAtAll &&
        !holder?.isContained &&
        !walk.isSecretName(name) &&
        !(notesUsers && isUserName(name))
      ) {
        if (nextStructure < start) {
          HOLDS_STRUCTURE.lastIndex = start
          nextStructure = HOLDS_STRUCTURE.exec(text)?.index ?? Infinity
        }
        if (nextStructure >= end) return
      }
      const token = text.slice(start, end)
      const replacement = maskJsonScalar(walk, token, name, holder ?? NO_HOLDER)
      if (replacement !== token) put(start, end, replacement)
    }
  })
  return masked + text.slice(copied)
}

const LABEL_AFTER_VALUE = /\s*:\s*"(?:[^"\\]|\\.){0,5000}"\s*,\s*"(?:name|key)"\s*:\s*"([^"\\]{1,100})"/iy

/** For `{"value": "…", "name": "token"}`, from the end of the first key. Only a secret name counts. */
function labelAfter(walk: Walk, text: string, position: number): string | undefined {
  LABEL_AFTER_VALUE.lastIndex = position
  const label = LABEL_AFTER_VALUE.exec(text)?.[1]
  return label && walk.isSecretName(label) ? label : undefined
}

function maskJsonScalar(walk: Walk, token: string, name: string, holder: Holder): string {
  if (/^(?:true|false|null)$/.test(token)) return token
  if (/^-?\d[\d.eE+-]*$/.test(token)) return maskNumber(walk, token, name, holder)
  const value = unquote(token)
  const masked = maskField(walk, value, name, holder)
  if (masked === value) return token
  return token[0] === '"' ? JSON.stringify(masked) : masked
}

export function unquote(token: string): string {
  if (token[0] !== '"') return token
  try {
    return token.includes('\\') || !token.endsWith('"') ? JSON.parse(token) : token.slice(1, -1)
  } catch {
    return token.slice(1)
  }
}
