import type { Row, View } from '../../../shared/calls/storage'

export interface SortableRow {
  row: Row
  /** Compares as people expect: without case or accents, and with `2` before `10`. */
  order: string
}

const NUMBER_WIDTH = 20

/** Works the order out once for each name. `Intl.Collator` would take seconds over 100,000 of them. */
export function toSortable({ key, kind, size, modifiedAt, reason }: Row): SortableRow {
  const order = fold(key.replace(/\/$/, '')).replace(/\d+/g, (digits) => digits.padStart(NUMBER_WIDTH, '0'))
  return { row: { key, kind, size, modifiedAt, reason }, order }
}

export function fold(text: string): string {
  const lower = text.toLowerCase()
  return /^[ -~]*$/.test(lower) ? lower : lower.normalize('NFD').replace(/[\u0300-\u036f]/g, '')
}

/** Folders stay on top in either direction. */
export function comparing({ by, descending }: View['sort']): (a: SortableRow, b: SortableRow) => number {
  const direction = descending ? -1 : 1
  const field = by === 'size' ? 'size' : by === 'modified' ? 'modifiedAt' : undefined
  return (a, b) =>
    Number(b.row.kind === 'folder') - Number(a.row.kind === 'folder') ||
    direction *
      ((field && a.row[field] - b.row[field]) || (a.order < b.order ? -1 : a.order > b.order ? 1 : 0))
}

/** Every word must be in the key. A word with `*` in it must match the whole name. */
export function matching(filter: string): (key: string) => boolean {
  const words = fold(filter).split(/\s+/).filter(Boolean)
  if (words.length === 0) return () => true
  return (key) => {
    const path = fold(key).replace(/\/$/, '')
    const name = path.slice(path.lastIndexOf('/') + 1)
    return words.every((word) =>
      word.includes('*') ? matchesPattern(name, word.split('*')) : path.includes(word),
    )
  }
}

export function isHidden(key: string): boolean {
  return key.startsWith('.') || key.includes('/.')
}

/** Not a regular expression, whose time grows steeply with the number of stars. */
function matchesPattern(name: string, parts: string[]): boolean {
  const [first = '', last = ''] = [parts[0], parts.at(-1)]
  let at = name.startsWith(first) ? first.length : -1
  for (const part of parts.slice(1, -1)) {
    const found = at < 0 ? -1 : name.indexOf(part, at)
    at = found < 0 ? -1 : found + part.length
  }
  return at >= 0 && at <= name.length - last.length && name.endsWith(last)
}
