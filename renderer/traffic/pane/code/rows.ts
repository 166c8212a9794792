// Folding and wrapping. Rows are equally tall and their text is monospaced, so nothing has to be measured.
import { indentOf, type Outline } from './outline'

/** As in code.css, where the space above the rows is their margin. */
export const ROW_LAYOUT = { rowHeight: 19, headerHeight: 4 }
/** The columns that indentation always leaves for text. */
const LEAST_COLUMNS = 16
/** How far back a row looks for a space or a tag to end at. */
const LONGEST_WORD = 20
const [TAB, SPACE] = [0x09, 0x20]
/** From here on, a character may be twice as wide, or come from another font. */
const FIRST_WIDE = 0x1100

/**
 * Where each row starts in the outline's text, leaving out what lies inside the `folded` lines. `notes` has the
 * columns that some lines need after their text. Without that room they get one more row, which starts at their end.
 */
export function rowStarts(
  outline: Outline,
  folded: ReadonlySet<number>,
  columns: number,
  notes: ReadonlyMap<number, number> = new Map(),
): number[] {
  const starts: number[] = []
  for (let line = 0; line < outline.count; line++) {
    const end = outline.endOf(line)
    let at = outline.starts[line]!
    let spare: number
    do {
      const room = columns - columnOf(outline, line, at, columns)
      starts.push(at)
      spare = room - (end - at)
      at = rowEnd(outline.text, at, end, room)
    } while (at < end)
    if (outline.lasts[line] && folded.has(line)) line = outline.lasts[line]!
    else if (notes.size > 0 && notes.has(line) && notes.get(line)! > spare) starts.push(end)
  }
  return starts
}

/** The column at which a row's text starts. The later rows of a line hang below its first. */
export function columnOf(outline: Outline, line: number, start: number, columns: number): number {
  const hanging = start === outline.starts[line] ? 0 : outline.isLaidOut ? 2 : leadingSpace(outline, line)
  return Math.max(0, Math.min(2 * indentOf(outline.depths[line]!) + hanging, columns - LEAST_COLUMNS))
}

function leadingSpace({ text, starts }: Outline, line: number): number {
  return /^ */.exec(text.slice(starts[line], starts[line]! + LONGEST_WORD))![0].length
}

function rowEnd(text: string, start: number, end: number, room: number): number {
  if (2 * (end - start) <= room) return end
  let at = start
  for (let used = 0; at < end; at++) {
    const code = text.charCodeAt(at)
    // The second half of a surrogate pair takes no room, and so never starts a row.
    used += code >= 0xdc00 && code <= 0xdfff ? 0 : code >= FIRST_WIDE || code === TAB ? 2 : 1
    if (used > room) break
  }
  if (at === end) return end
  for (let back = at; back > at - LONGEST_WORD && back > start + room / 2; back--)
    if (text.charCodeAt(back - 1) === SPACE || text[back] === '<') return back
  return Math.max(at, start + 1)
}
