// A merge works on `\n` alone. In a file whose line ends are mixed, this gives each line its own back.
import { changesBetween } from '../../shared/merge/text-changes'
import { LINE_END } from './text-files'

/** A line that neither side has ends like the one that it replaces, or else like the one before it. */
export function restoreLineEnds(
  merged: string,
  versions: { left: string; right: string; base?: string },
  usual: string,
): string {
  const lines = merged.split(LINE_END)
  const [left, right, base] = [versions.left, versions.right, versions.base ?? ''].map((text) =>
    traceLineEnds(text, lines),
  ) as [Traced, Traced, Traced]
  let previous = usual
  const ended = lines.slice(0, -1).map((line, index) => {
    const [mine, yours] = [left.kept[index], right.kept[index]]
    // If a side changed only a line's ending, that change is kept.
    const kept = mine === base.kept[index] ? (yours ?? mine) : (mine ?? yours)
    previous = kept ?? left.replaced[index] ?? previous
    return line + previous
  })
  return ended.join('') + lines.at(-1)
}

/** By merged line: its end in one version, or the end of the line that stood in its place there. */
type Traced = Record<'kept' | 'replaced', (string | undefined)[]>

function traceLineEnds(version: string, lines: string[]): Traced {
  const ends = version.match(LINE_END) ?? []
  const traced: Traced = { kept: [], replaced: [] }
  let from = 0
  let to = 0
  for (const { start, end, lines: added } of changesBetween(version.split(LINE_END), lines)) {
    while (from < start) traced.kept[to++] = ends[from++]
    for (const last = to + added.length; to < last; to++) if (from < end) traced.replaced[to] = ends[from++]
    from = end
  }
  while (to < lines.length) traced.kept[to++] = ends[from++]
  return traced
}
