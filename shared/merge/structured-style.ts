// How a document is laid out, so that what is added to it looks like the rest.
import { columnAt, lineStartAt } from '../text-places'
import type { Format, Node, Source } from './structured-tree'

export interface Style {
  format: Format
  /** One level of indentation. Empty for JSON on a single line. */
  step: string
  /** How much further than its key a list's dashes are indented. */
  listStep: string
  quote: '"' | "'"
}

export function defaultStyle(format: Format): Style {
  return { format, step: '  ', listStep: '  ', quote: '"' }
}

export function styleOf({ text, format }: Source, root: Node): Style {
  if (format === 'json') {
    const first = root.entries[0]?.place!.start
    const step = first === undefined ? '  ' : /^[ \t]*/.exec(text.slice(lineStartAt(text, first), first))![0]
    return { ...defaultStyle(format), step }
  }
  const step = ' '.repeat(firstIndent(text, root, 'map') ?? 2)
  const listStep = ' '.repeat(firstIndent(text, root, 'list') ?? step.length)
  const count = (quoted: RegExp): number => text.match(quoted)?.length ?? 0
  return { format, step, listStep, quote: count(/[:-] '/g) > count(/[:-] "/g) ? "'" : '"' }
}

function firstIndent(text: string, parent: Node, kind: Node['kind']): number | undefined {
  if (!parent.place?.isBlock) return undefined
  for (const { node, place } of parent.entries) {
    if (parent.kind === 'map' && node.kind === kind && node.place!.isBlock)
      return columnAt(text, node.place!.start) - columnAt(text, place!.start)
    const inside = firstIndent(text, node, kind)
    if (inside !== undefined) return inside
  }
  return undefined
}

/** Starts like a word or a path, and holds nothing that could start a comment or a value. */
const PLAIN = /^[\p{L}_/$](?:[\p{L}\p{N}_./$@{}()[\]+*'"=?!%&,;`<>|~-]|:(?=\S)| (?=[^\s#]))*$/u
/** What YAML 1.1 or 1.2 would read as something other than a string. */
const NOT_A_STRING = /^(?:true|false|null|yes|no|on|off|y|n|e[-+]?\d+|_[\d_.]*)$/i
const UNPRINTABLE = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/

/** Whether every YAML reader takes it for this very string without quotes. */
export function needsNoQuotes(value: string): boolean {
  return PLAIN.test(value) && !NOT_A_STRING.test(value)
}

/** `isBare` leaves it unquoted as its author did, wherever it can stand so. */
export function stringText(
  value: string,
  { format, quote }: Style,
  isInBrackets: boolean,
  isBare = false,
): string {
  if (format === 'json') return JSON.stringify(value)
  if ((isBare || needsNoQuotes(value)) && !(isInBrackets && /[{}[\],?]/.test(value))) return value
  const escaped = JSON.stringify(value).replace(
    UNPRINTABLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
  return quote === "'" && !/[\\']/.test(escaped) ? `'${value}'` : escaped
}

export function scalarText({ scalar, spelling }: Node, style: Style, isInBrackets: boolean): string {
  if (typeof scalar === 'string') return stringText(scalar, style, isInBrackets)
  return spelling && (style.format === 'yaml' || JSON_NUMBER.test(spelling))
    ? spelling
    : JSON.stringify(scalar)
}

/** Whether a string reads better, and the same, as a YAML `|` block. */
export function suitsBlock(value: unknown): value is string {
  return (
    typeof value === 'string' &&
    /^\S.*\n/.test(value) &&
    !/[^\P{C}\n]|[\u2028\u2029]| \n|\n\n$| $/u.test(value)
  )
}
