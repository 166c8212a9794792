import { ChangeSet, type ChangeSpec } from '@codemirror/state'
import { changesBetween } from '../../shared/merge/text-changes'

/** The smallest replacements that turn one text into another, so that cursors outside them stay put. */
export function diffText(before: string, after: string): ChangeSet {
  if (before === after) return ChangeSet.empty(before.length)
  const [old, now] = [before, after].map((text) => text.split(/(?<=\n)/)) as [string[], string[]]
  const offsets = [0]
  for (const line of old) offsets.push(offsets.at(-1)! + line.length)
  const changes: ChangeSpec[] = []
  let [oldFrom, nowFrom] = [0, 0]
  // Patience diff: comparing only the stretches between unique common lines stays quick for large changes.
  for (const [oldTo, nowTo] of [...patienceAnchors(old, now), [old.length, now.length] as const]) {
    for (const { start, end, lines } of changesBetween(old.slice(oldFrom, oldTo), now.slice(nowFrom, nowTo)))
      changes.push(trimmedChange(before, offsets[oldFrom + start]!, offsets[oldFrom + end]!, lines.join('')))
    ;[oldFrom, nowFrom] = [oldTo + 1, nowTo + 1]
  }
  return ChangeSet.of(changes, before.length)
}

/** The positions of lines that each text has exactly once, as many as stand in the same order in both. */
function patienceAnchors(old: string[], now: string[]): (readonly [number, number])[] {
  const [inOld, inNow] = [uniqueLines(old), uniqueLines(now)]
  interface Chain {
    pair: readonly [number, number]
    previous?: Chain
  }
  // For each length, the chain that ends earliest.
  const chains: Chain[] = []
  for (const [line, oldIndex] of inOld) {
    const nowIndex = inNow.get(line) ?? -1
    if (oldIndex === -1 || nowIndex === -1) continue
    let [low, high] = [0, chains.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if (chains[middle]!.pair[1] < nowIndex) low = middle + 1
      else high = middle
    }
    chains[low] = { pair: [oldIndex, nowIndex], previous: chains[low - 1] }
  }
  const pairs: Chain['pair'][] = []
  for (let chain = chains.at(-1); chain; chain = chain.previous) pairs.push(chain.pair)
  return pairs.reverse()
}

/** A line that is there more than once has the index -1. */
function uniqueLines(lines: string[]): Map<string, number> {
  const indexes = new Map<string, number>()
  for (const [index, line] of lines.entries()) indexes.set(line, indexes.has(line) ? -1 : index)
  return indexes
}

function trimmedChange(text: string, from: number, to: number, insert: string): ChangeSpec {
  const most = Math.min(to - from, insert.length)
  let head = 0
  while (head < most && text[from + head] === insert[head]) head++
  let tail = 0
  while (tail < most - head && text[to - 1 - tail] === insert[insert.length - 1 - tail]) tail++
  // An editor cannot split the two halves of a character such as an emoji.
  if (/[\ud800-\udbff]/.test(insert[head - 1] ?? '')) head--
  if (/[\udc00-\udfff]/.test(insert[insert.length - tail] ?? '')) tail--
  return { from: from + head, to: to - tail, insert: insert.slice(head, insert.length - tail) }
}
