import type { ReactNode } from 'react'
import { DepartureNotes, SchemaDetails } from '../field-schema'
import { JwtDetails, JwtSummary } from '../jwt-view'
import { jwtsOn, type Row } from './code-row'
import type { Code } from './use-code'

export function hasDetails(code: Code, row: Row): boolean {
  return code.placeOf(row.line) !== undefined || jwtsOn(code.outline, row).length > 0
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
