// Where in a description the cursor is. The text is mostly broken while it is typed, so YAML is read by its indentation alone.
import { getLocation, visit } from 'jsonc-parser/lib/esm/main.js'

export interface CursorContext {
  /** To the object that a key is typed in, or to the value. Every item of a list counts as `0`. */
  path: string[]
  /** `item` follows a dash, where either may come. */
  role: 'key' | 'value' | 'item'
  /** The keys that the object has already. */
  siblings: string[]
  /** How much before the cursor belongs to the word being typed. */
  typed: string
}

interface Line {
  /** The column of each dash. */
  dashes: number[]
  column: number
  key?: string
  rest: string
}

const KEY = /^(?:"([^"]*)"|'([^']*)'|([^\s"'#[{].*?))\s*:(?:\s+|$)/

function readLine(text: string): Line {
  const [prefix] = /^ *(?:-(?: +|$))*/.exec(text)!
  const found = KEY.exec(text.slice(prefix.length))
  return {
    dashes: [...prefix.matchAll(/-/g)].map(({ index }) => index),
    column: prefix.length,
    key: found?.slice(1).find((group) => group !== undefined),
    rest: text.slice(prefix.length + (found?.[0].length ?? 0)),
  }
}

function isBlank(text: string): boolean {
  return /^\s*(?:#|$)/.test(text)
}

export function keyOnLine(text: string): { key: string; start: number; end: number } | undefined {
  const { key, column, rest } = readLine(text)
  return key === undefined
    ? undefined
    : { key, start: column, end: text.lastIndexOf(':', text.length - rest.length - 1) }
}

/** `row` and `column` count from 0. Returns undefined inside a comment or a block of text. */
export function yamlContext(
  lines: readonly string[],
  row: number,
  column: number,
): CursorContext | undefined {
  const before = lines[row]!.slice(0, column)
  if (/(?:^|\s)#/.test(before.replace(/(["']).*?(?:\1|$)/g, ''))) return undefined
  const here = readLine(before)
  const path = ancestors(lines, row, here)
  if (!path) return undefined
  if (here.key === undefined) {
    const role = here.dashes.length > 0 ? 'item' : 'key'
    return { path, role, siblings: siblingsOf(lines, row, here), typed: here.rest }
  }
  const inList = /^\[(?:.*,)?\s*([^\]]*)$/.exec(here.rest)
  return {
    path: [...path, here.key, ...(inList ? ['0'] : [])],
    role: 'value',
    siblings: [],
    typed: inList?.[1] ?? here.rest,
  }
}

function ancestors(lines: readonly string[], row: number, here: Line): string[] | undefined {
  const path = here.dashes.map(() => '0')
  let limit = here.dashes[0] ?? here.column
  // A list may stand at the same indentation as its key.
  let isInList = here.dashes.length > 0
  for (let above = row - 1; above >= 0 && (limit > 0 || isInList); above--) {
    if (isBlank(lines[above]!)) continue
    const { dashes, column, key, rest } = readLine(lines[above]!)
    if (key !== undefined && (column < limit || (column === limit && isInList))) {
      if (/^[|>]/.test(rest)) return undefined
      path.unshift(key)
      ;[limit, isInList] = [column, false]
    }
    for (const dash of dashes.filter((each) => each < limit).reverse()) {
      path.unshift('0')
      ;[limit, isInList] = [dash, true]
    }
  }
  return path
}

function siblingsOf(lines: readonly string[], row: number, here: Line): string[] {
  const keys: string[] = []
  for (const step of here.dashes.length > 0 ? [1] : [-1, 1]) {
    for (let other = row + step; lines[other] !== undefined; other += step) {
      if (isBlank(lines[other]!)) continue
      const { dashes, column, key } = readLine(lines[other]!)
      const startsItem = (dashes[0] ?? column) < here.column
      if (column === here.column && key !== undefined && !(startsItem && step === 1)) keys.push(key)
      if (startsItem) break
    }
  }
  return keys
}

export function jsonContext(text: string, offset: number): CursorContext {
  const { path, isAtPropertyKey } = getLocation(text, offset)
  const typed = /"[^"\n]*$|[\w$]*$/.exec(
    text.slice(Math.max(0, offset - 200), offset).replace(/"[^"\n]*"/g, ' '),
  )![0]
  const keys = path.map((step) => (typeof step === 'number' ? '0' : step))
  if (!isAtPropertyKey) return { path: keys, role: 'value', siblings: [], typed }
  return { path: keys.slice(0, -1), role: 'key', siblings: jsonSiblings(text, offset), typed }
}

function jsonSiblings(text: string, offset: number): string[] {
  const open: { start: number; keys: string[] }[] = []
  let found: string[] | undefined
  visit(text, {
    onObjectBegin: (start) => void open.push({ start, keys: [] }),
    onObjectProperty(key, start, length) {
      if (offset < start || offset > start + length) open.at(-1)!.keys.push(key)
    },
    onObjectEnd(end) {
      const { start, keys } = open.pop()!
      if (start < offset && offset <= end) found ??= keys
    },
  })
  return found ?? []
}
