import { ExactNumber, stringifyExact } from '../../../shared/exact-json'
import { unicodeEscape } from '../../../shared/json-text'

export type DocumentFormat = 'yaml' | 'json'

/** Letters, digits and harmless marks, in a form that no YAML 1.1 or 1.2 reader takes for anything but a string. */
const PLAIN = /^[A-Za-z_/$](?:[\w./$@{}()+'=?&,;`<>-]|:(?=[\w/])| (?=[\w(`<]))*$/
const READ_AS_OTHER = /^(?:true|false|null|yes|no|on|off|y|n|e\d+|_[\d_.]*)$/i
/** JSON leaves these as they are, but YAML forbids them or takes them for line breaks. */
const UNPRINTABLE = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g
const LONGEST_IMPLICIT_KEY = 1000

/** A document as the text of a file. */
export function documentText(document: object, format: DocumentFormat): string {
  return format === 'json' ? `${jsonOf(document)}\n` : `${blockOf(document, '').slice(1)}\n`
}

function jsonOf(document: object): string {
  const plain = JSON.stringify(document, null, 2)
  // That is how an `ExactNumber` comes out. Few documents have one, and writing it properly takes longer.
  return plain.includes('"text": "') ? stringifyExact(document, 2) : plain
}

// The `yaml` package needs about ten times as long for a large document, which is longer than inferring it.

/** Each line comes after a line break. */
function blockOf(value: object, indent: string): string {
  const inner = `${indent}  `
  let text = ''
  if (Array.isArray(value)) {
    for (const item of value)
      text += `\n${indent}- ${isBlock(item) ? blockOf(item, inner).slice(inner.length + 1) : inlineOf(item)}`
    return text
  }
  for (const [key, item] of Object.entries(value)) {
    if (item === undefined) continue
    const name = inlineOf(key)
    const head = name.length > LONGEST_IMPLICIT_KEY ? `? ${name}\n${indent}:` : `${name}:`
    text += `\n${indent}${head}${isBlock(item) ? blockOf(item, inner) : ` ${inlineOf(item)}`}`
  }
  return text
}

function isBlock(value: unknown): value is object {
  if (typeof value !== 'object' || value === null || value instanceof ExactNumber) return false
  return Array.isArray(value) ? value.length > 0 : Object.values(value).some((item) => item !== undefined)
}

function inlineOf(value: unknown): string {
  if (value instanceof ExactNumber) return value.text
  if (typeof value !== 'string') return JSON.stringify(value) ?? 'null'
  if (PLAIN.test(value) && !READ_AS_OTHER.test(value)) return value
  return JSON.stringify(value).replace(UNPRINTABLE, unicodeEscape)
}
