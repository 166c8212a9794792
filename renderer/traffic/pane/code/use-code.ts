// The state of a body that is being read: its folds, the cursor, what was found, and what departs from the spec.
import { useMemo, useState } from 'react'
import { findHits } from '../../../../shared/bodies/search'
import type { Span } from '../../../../shared/bodies/spans'
import { isWithin, type Departure, type ValuePlace } from '../../../../shared/conformance'
import { useDebounced } from '../../../ui/use-debounced'
import { departuresWithin, useShownExchange } from '../context'
import { jsonPathOf, lineOfJsonPath } from './json'
import type { Outline } from './outline'

export const MOST_HITS = 100_000
/** A longer text is searched once typing pauses. */
const SEARCHED_AT_ONCE = 500_000
const TYPING_PAUSE_MS = 150

export interface Code {
  outline: Outline
  folded: ReadonlySet<number>
  /** An offset into the outline's text. */
  cursor?: number
  /** A new object each time that the cursor leaps, as to a hit. */
  jump?: object
  hits: Span[]
  hitIndex: number
  /** By line. What is missing is told on the line of the object that lacks it. */
  departures: ReadonlyMap<number, Departure[]>
  /** Where the value on a line stands in the exchange, if the spec can describe it. */
  placeOf(line: number): ValuePlace | undefined
  moveTo(offset: number): void
  /** Also unfolds what hides it. */
  jumpTo(offset: number): void
  stepHit(step: 1 | -1): void
  setFolded(line: number, isFolded: boolean): void
  foldAll(isFolded: boolean): void
}

/** `root` is where the whole text stands in the exchange. */
export function useCode(outline: Outline, typed: string, root?: ValuePlace): Code {
  const { conformance, target } = useShownExchange()
  const [folded, setFoldedLines] = useState<ReadonlySet<number>>(new Set())
  const [{ cursor, jump }, setCursor] = useState<Pick<Code, 'cursor' | 'jump'>>({})
  const [hitIndex, setHitIndex] = useState(0)
  const query = useDebounced(typed, outline.text.length > SEARCHED_AT_ONCE ? TYPING_PAUSE_MS : 0)
  const hits = useMemo(() => findHits(outline.text, query, MOST_HITS), [outline, query])
  const jsonRoot = outline.language === 'json' ? root : undefined
  const departures = useMemo(() => {
    const byLine = new Map<number, Departure[]>()
    for (const departure of departuresWithin(conformance, jsonRoot)) {
      const line = lineOfPlace(outline, jsonRoot!, departure)
      byLine.set(line, [...(byLine.get(line) ?? []), departure])
    }
    return byLine
  }, [outline, conformance, jsonRoot])

  function jumpTo(offset: number): void {
    const line = outline.lineAt(offset)
    const hiding = outline.ancestryOf(line).filter((each) => each !== line && folded.has(each))
    if (hiding.length > 0) setFoldedLines(new Set([...folded].filter((each) => !hiding.includes(each))))
    setCursor({ cursor: offset, jump: {} })
  }

  function goToHit(index: number): void {
    setHitIndex(index)
    if (hits[index]) jumpTo(hits[index].start)
  }

  const [followed, setFollowed] = useState<{ query: string; target?: ValuePlace }>({ query: '' })
  if (followed.query !== query || followed.target !== target) {
    setFollowed({ query, target })
    if (followed.query !== query) goToHit(0)
    if (followed.target !== target && target && jsonRoot && isWithin(target, jsonRoot))
      jumpTo(outline.starts[lineOfPlace(outline, jsonRoot, target)]!)
  }

  return {
    outline,
    folded,
    cursor,
    jump,
    hits,
    hitIndex,
    departures,
    placeOf: (line) => jsonRoot && { ...jsonRoot, path: [...jsonRoot.path, ...jsonPathOf(outline, line)] },
    moveTo: (offset) => setCursor({ cursor: offset, jump }),
    jumpTo,
    stepHit: (step) => hits.length > 0 && goToHit((hitIndex + step + hits.length) % hits.length),
    setFolded(line, isFolded) {
      const lines = new Set(folded)
      lines[isFolded ? 'add' : 'delete'](line)
      setFoldedLines(lines)
      setCursor({ cursor: outline.starts[line], jump })
    },
    foldAll(isFolded) {
      const lines = new Set<number>()
      // One outermost block stays open, or there would be nothing to see.
      const depth = outline.childrenOf(-1).filter((line) => outline.lasts[line]).length > 1 ? 0 : 1
      for (let line = 0; isFolded && line < outline.count; line++)
        if (outline.lasts[line] && outline.depths[line]! >= depth) lines.add(line)
      setFoldedLines(lines)
      if (cursor === undefined) return
      const hiding = outline.ancestryOf(outline.lineAt(cursor)).find((line) => lines.has(line))
      setCursor({ cursor: hiding === undefined ? cursor : outline.starts[hiding], jump: {} })
    },
  }
}

/** For a value that is not there, the line of the nearest one around it. */
function lineOfPlace(outline: Outline, root: ValuePlace, { path }: ValuePlace): number {
  for (let length = path.length; length > root.path.length; length--) {
    const line = lineOfJsonPath(outline, path.slice(root.path.length, length))
    if (line !== undefined) return line
  }
  return 0
}
