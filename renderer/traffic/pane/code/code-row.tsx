import { ChevronRight } from 'lucide-react'
import { useMemo, type ComponentProps, type ReactNode } from 'react'
import type { Span } from '../../../../shared/bodies/spans'
import type { Departure } from '../../../../shared/conformance'
import { ToneIcon } from '../../../ui/feedback'
import { toneOfDepartures } from '../context'
import { jwtsIn, type Jwt } from '../jwt'
import { JwtSummary } from '../jwt-view'
import { coloursOf } from './colours'
import { FoldSummary } from './fold-summary'
import { valueStartOf } from './json'
import { lastAtOrBefore, type Outline } from './outline'
import type { Code } from './use-code'

/** One row on the screen: a line, or part of one that wraps. Its offsets are into the outline's text. */
export interface Row {
  line: number
  start: number
  end: number
  /** The line ends with it. A note that does not fit beside the text has such a row to itself. */
  isLast: boolean
}

interface RowProps extends ComponentProps<'div'> {
  code: Code
  row: Row
  column: number
  /** Of each hit. */
  hitStarts: number[]
}

/** Servers refuse a header that is much longer. */
export const LONGEST_JWT = 8000

export function CodeRow({ code, row, column, hitStarts, ...rest }: RowProps): ReactNode {
  const { outline } = code
  const { line, start, end, isLast } = row
  const isFirst = start === outline.starts[line]
  const canFold = outline.lasts[line]! > 0
  const isFolded = canFold && code.folded.has(line)
  const departures = code.departures.get(line)
  // Scrolling draws every row again, and most are as they were.
  const [jwt] = useMemo(
    () => (isLast ? jwtsOn(outline, { line, start: end, end }) : []),
    [outline, line, end, isLast],
  )
  const { hits, hitIndex } = code
  const pieces = useMemo(
    () => piecesOf({ outline, hits, hitIndex }, { line, start, end }, hitStarts, departures),
    [outline, hits, hitIndex, line, start, end, hitStarts, departures],
  )
  return (
    <div
      role="treeitem"
      className="code-row"
      aria-level={outline.depths[line]! + 1}
      aria-label={isFirst && !outline.text.slice(start, end).trim() ? 'Blank line' : undefined}
      aria-expanded={canFold && isFirst ? !isFolded : undefined}
      data-tone={departures && toneOfDepartures(departures)}
      {...rest}
    >
      <span className="code-gutter" data-number={isFirst ? line + 1 : ''} />
      <span
        className="code-indent"
        style={{ width: `${column}ch`, paddingRight: `${isFirst ? 0 : Math.min(2, column)}ch` }}
      />
      {canFold && isFirst && (
        <span className="code-fold" onClick={() => code.setFolded(line, !isFolded)}>
          <ChevronRight />
        </span>
      )}
      <span className="code-text" data-start={start}>
        {pieces}
      </span>
      {isFolded && isLast && <FoldSummary code={code} line={line} />}
      {isLast && departures && (
        <span className="code-note toned">
          <ToneIcon tone={toneOfDepartures(departures)} />
          {departures.map(({ message }) => message).join(' ')}
        </span>
      )}
      {jwt && !departures && (
        <span className="code-note">
          <JwtSummary jwt={jwt} />
        </span>
      )}
    </div>
  )
}

/** The tokens that lie on a row, wholly or in part. An empty row at a line's end stands for that line. */
export function jwtsOn(outline: Outline, { line, start, end }: Omit<Row, 'isLast'>): Jwt[] {
  const from = Math.max(outline.starts[line]!, start - LONGEST_JWT)
  return jwtsIn(outline.text.slice(from, Math.min(outline.endOf(line), end + LONGEST_JWT)))
    .map((jwt) => ({ ...jwt, start: from + jwt.start, end: from + jwt.end }))
    .filter((jwt) => start === end || (jwt.start < end && jwt.end > start))
}

/** The row's text, cut wherever its colour, a hit or an underline starts or ends. */
function piecesOf(
  code: Pick<Code, 'outline' | 'hits' | 'hitIndex'>,
  row: Omit<Row, 'isLast'>,
  hitStarts: number[],
  departures?: Departure[],
): ReactNode[] {
  const { outline } = code
  const { line, start, end } = row
  const jwts = jwtsOn(outline, row)
  const colours = coloursOf(outline, line).filter((each) => each.start < end && each.end > start)
  const hits = code.hits.slice(
    Math.max(0, lastAtOrBefore(hitStarts, start)),
    lastAtOrBefore(hitStarts, end) + 1,
  )
  const faults = departures ? [underlineOf(outline, line, departures)] : []
  const edges = [...colours, ...hits, ...jwts, ...faults].flatMap((each) => [each.start, each.end])
  const cuts = [...new Set([start, ...edges.filter((at) => at > start && at < end)])].sort((a, b) => a - b)
  return cuts.map((at, index) => {
    const covers = (range: Span): boolean => range.start <= at && at < range.end
    const hit = hits.find(covers)
    const Piece = hit ? 'mark' : 'span'
    return (
      <Piece
        key={at}
        data-colour={colours.find(covers)?.tone}
        data-underline={faults.some(covers) ? 'fault' : jwts.some(covers) ? 'jwt' : undefined}
        data-current={hit && hit === code.hits[code.hitIndex]}
      >
        {outline.text.slice(at, cuts[index + 1] ?? end)}
      </Piece>
    )
  })
}

/** A wrong value is underlined. Where the fault is with the field itself, or its value is a block, its key is. */
function underlineOf(outline: Outline, line: number, departures: Departure[]): Span {
  const [start, valueStart, end] = [outline.starts[line]!, valueStartOf(outline, line), outline.endOf(line)]
  const isOnKey = outline.lasts[line]! > 0 || !departures.some(({ isViolation }) => isViolation)
  if (isOnKey && valueStart > start) return { start, end: valueStart - 2 }
  return { start: valueStart, end: end - Number(outline.text[end - 1] === ',') }
}
