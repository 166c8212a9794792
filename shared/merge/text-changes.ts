import { diffArrays } from 'diff'

/** Past this many differing lines, all between the first and the last difference is one change. */
const MAX_EDITS = 4000

/** The old lines from `start` up to `end` became `lines`. */
export interface Change {
  start: number
  end: number
  lines: string[]
}

export function changesBetween(before: string[], after: string[]): Change[] {
  const parts = diffArrays(before, after, { maxEditLength: MAX_EDITS })
  if (!parts) return [spanOfDifference(before, after)]
  const changes: Change[] = []
  let position = 0
  let open: Change | undefined
  for (const { added, removed, value } of parts) {
    if (!added && !removed) open = undefined
    else if (!open) changes.push((open = { start: position, end: position, lines: [] }))
    if (!added) position += value.length
    if (open && added) open.lines = open.lines.concat(value)
    if (open) open.end = position
  }
  return changes
}

/** Gives a function that says where a line of `before` stands in `after`. Lines count from 1. */
export function followLines(before: string, after: string): (line: number) => number {
  const changes = before === after ? [] : changesBetween(before.split('\n'), after.split('\n'))
  return (line) =>
    changes
      .filter(({ end }) => end < line)
      .reduce((moved, { start, end, lines }) => moved + lines.length - (end - start), line)
}

function spanOfDifference(before: string[], after: string[]): Change {
  const shorter = Math.min(before.length, after.length)
  let start = 0
  while (start < shorter && before[start] === after[start]) start++
  let tail = 0
  while (tail < shorter - start && before.at(-1 - tail) === after.at(-1 - tail)) tail++
  return { start, end: before.length - tail, lines: after.slice(start, after.length - tail) }
}
