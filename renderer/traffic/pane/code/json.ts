// JSON as lines, and the paths of its values. It is never parsed, so numbers keep their digits.
import { endOfString, indentJson } from '../../../../shared/json-text'
import type { DocumentPath } from '../../../../shared/spec-problems'
import { bracketOutline, lastAtOrBefore, type Outline } from './outline'

const STEP = /\s*(?:\.?\[\s*(?:(\d+)|("(?:[^"\\]|\\.)*")|'([^']*)')\s*\]|\.?([^.[\]]+))/y
const ESCAPE = /\\(?:u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}|u[\da-fA-F]{4}|.)/g

const keyIndexes = new WeakMap<number[], Map<string | undefined, number>>()

/** The text may be cut off, or hold several values. */
export function jsonOutline(text: string): Outline {
  return bracketOutline('json', jsonLines(text))
}

export function jsonLines(text: string): string {
  return indentJson(text.replace(/^\ufeff/, ''), '').replace(ESCAPE, readable)
}

/** `caf\u00e9` shows as `café`. What would be invisible, reorder the text or end the string stays escaped. */
function readable(escape: string): string {
  if (escape.length === 2) return escape === '\\/' ? '/' : escape
  const char = unquoted(`"${escape}"`)
  return /^[^\p{C}\p{Z}"\\]$/u.test(char) ? char : escape
}

/** Where the value on a line starts, after any key. */
export function valueStartOf(outline: Outline, line: number): number {
  const { text, starts } = outline
  const end = text[starts[line]!] === '"' ? endOfString(text, starts[line]!) : -1
  return text[end] === ':' ? end + 2 : starts[line]!
}

function keyOf(outline: Outline, line: number): string | undefined {
  const [start, valueStart] = [outline.starts[line]!, valueStartOf(outline, line)]
  return valueStart > start ? unquoted(outline.text.slice(start, valueStart - 2)) : undefined
}

function unquoted(literal: string): string {
  try {
    return JSON.parse(literal)
  } catch {
    return literal.slice(1)
  }
}

/** Several values in one text count as a list. */
function rootOf(outline: Outline): number {
  return outline.childrenOf(-1).length > 1 ? -1 : 0
}

export function jsonPathOf(outline: Outline, line: number): DocumentPath {
  return outline
    .ancestryOf(line)
    .slice(rootOf(outline) + 1)
    .map((each) => keyOf(outline, each) ?? lastAtOrBefore(outline.childrenOf(outline.parents[each]!), each))
}

/** Of a repeated key it finds the last, as a parser would. */
export function lineOfJsonPath(outline: Outline, path: DocumentPath): number | undefined {
  let line: number | undefined = rootOf(outline)
  for (const step of path) {
    const children = outline.childrenOf(line)
    if (line < 0 || outline.text[outline.endOf(line) - 1] === '[') line = children[Number(step)]
    else {
      if (!keyIndexes.has(children))
        keyIndexes.set(children, new Map(children.map((child) => [keyOf(outline, child), child])))
      line = keyIndexes.get(children)!.get(String(step))
    }
    if (line === undefined) return undefined
  }
  return Math.max(0, line)
}

/** As JSONPath: `$.items[3]["first name"]`. */
export function formatJsonPath(path: DocumentPath): string {
  const steps = path.map((step) =>
    typeof step === 'string' && /^[\p{L}_][\p{L}\d_]*$/u.test(step)
      ? `.${step}`
      : `[${JSON.stringify(step)}]`,
  )
  return `$${steps.join('')}`
}

/** Reads JSONPath without wildcards, with or without its `$`, and JSON Pointer. */
export function parseJsonPath(written: string): DocumentPath | undefined {
  const text = written.trim().replace(/^\$(?=$|[.[])|^#(?=\/)/, '')
  if (text.startsWith('/'))
    return text
      .split('/')
      .slice(1)
      .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'))
  const path: (string | number)[] = []
  for (STEP.lastIndex = 0; STEP.lastIndex < text.length;) {
    const [whole, index, quoted, singleQuoted, name] = STEP.exec(text) ?? []
    if (whole === undefined) return undefined
    path.push(index ? Number(index) : quoted ? unquoted(quoted) : (singleQuoted ?? name!))
  }
  return path
}

/** A string comes without its quotes and escapes, and anything else as JSON. */
export function jsonValueOf(outline: Outline, line: number): string {
  const end = outline.endOf(outline.lasts[line] || line)
  const value = outline.indented(valueStartOf(outline, line), end, outline.depths[line]).replace(/,$/, '')
  return value.startsWith('"') ? unquoted(value) : value
}
