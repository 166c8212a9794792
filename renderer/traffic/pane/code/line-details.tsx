import { useMemo, type ReactNode } from 'react'
import { DepartureNotes, SchemaDetails } from '../field-schema'
import { jwtsIn } from '../jwt'
import { JwtDetails, JwtSummary } from '../jwt-view'
import { jwtsOn, LONGEST_JWT, type Row } from './code-row'
import type { Code } from './use-code'

/** Later tokens are still underlined and decoded, but get no room for their note. */
const MOST_NOTED_JWTS = 500
const NO_NOTES = new Map<number, number>()
const JWT_NOTE_COLUMNS = 34
/** For the icon and the gap before it. A note's letters are narrower than the body's. */
const [NOTE_MARGIN, NOTE_LETTER] = [5, 0.85]

/** By line, the columns that its note takes. */
export function useNoteWidths({ outline, departures }: Code): ReadonlyMap<number, number> {
  const jwts = useMemo(
    () =>
      jwtsIn(outline.text, MOST_NOTED_JWTS).filter(
        ({ start }) => outline.endOf(outline.lineAt(start)) - start <= LONGEST_JWT,
      ),
    [outline],
  )
  return useMemo(() => {
    const widths = new Map(jwts.map(({ start }) => [outline.lineAt(start), JWT_NOTE_COLUMNS]))
    for (const [line, list] of departures)
      widths.set(line, NOTE_MARGIN + NOTE_LETTER * list.map(({ message }) => message).join(' ').length)
    // Rows are laid out again for each new map, and most checks find nothing.
    return widths.size > 0 ? widths : NO_NOTES
  }, [outline, jwts, departures])
}

export function hasDetails(code: Code, row: Row, hasSpec: boolean): boolean {
  return (hasSpec && code.placeOf(row.line) !== undefined) || jwtsOn(code.outline, row).length > 0
}

/** All that is known of the value on a row. */
export function LineDetails({ code, row }: { code: Code; row: Row }): ReactNode {
  const place = code.placeOf(row.line)
  const step = place?.path.at(-1) ?? 'The body'
  return (
    <>
      <DepartureNotes departures={code.departures.get(code.outline.ownerOf(row.line)) ?? []} />
      {place && <SchemaDetails name={typeof step === 'number' ? `[${step}]` : step} place={place} />}
      {jwtsOn(code.outline, row).map((jwt) => (
        <section key={jwt.start} aria-label="JSON Web Token">
          <JwtSummary jwt={jwt} />
          <JwtDetails jwt={jwt} />
        </section>
      ))}
    </>
  )
}
