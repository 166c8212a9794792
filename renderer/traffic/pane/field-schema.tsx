// What the spec says of a value, and how the value departs from it.
import { FileCode } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Departure, FieldSchema, ValuePlace } from '../../../shared/conformance'
import type { DocumentPath } from '../../../shared/spec-problems'
import { useCall } from '../../engine/use-call'
import { openSession } from '../../sessions/store'
import { Badge } from '../../ui/badges'
import { IconButton } from '../../ui/button'
import { ToneIcon } from '../../ui/feedback'
import { Pairs } from '../../ui/section'
import { toneOfDepartures, useShownExchange } from './context'

const FLAG_NAMES: Record<string, string> = { readOnly: 'read-only', writeOnly: 'write-only' }

/** Null where the spec says nothing, and undefined while that is not known. */
export function useFieldSchema(place: ValuePlace | undefined): FieldSchema | null | undefined {
  const { sessionId, seq, conformance } = useShownExchange()
  const args = conformance && place ? { sessionId, seq, place: { ...place, path: [...place.path] } } : null
  return useCall('traffic:fieldSchema', args).data
}

export function SchemaDetails({ name, place }: { name: string; place: ValuePlace }): ReactNode {
  const schema = useFieldSchema(place)
  if (!schema) return null
  return (
    <section className="schema-details" aria-label="Schema">
      <header className="row">
        <strong className="mono truncate">{name}</strong>
        <span className="grow">
          <SchemaType schema={schema} />
        </span>
        <ShowInSpec specPath={schema.specPath} />
      </header>
      {schema.description && <p>{schema.description}</p>}
      {schema.rules.length > 0 && (
        <Pairs pairs={schema.rules.map(([rule, value]) => [rule, <code key={rule}>{value}</code>])} />
      )}
    </section>
  )
}

export function SchemaType({ schema: { type, isRequired, flags } }: { schema: FieldSchema }): ReactNode {
  return (
    <span className="schema-type">
      <code className="toned" data-tone="special">
        {type}
      </code>
      {isRequired !== undefined && <Badge>{isRequired ? 'required' : 'optional'}</Badge>}
      {flags.map((flag) => (
        <Badge key={flag} tone={flag === 'deprecated' ? 'warning' : 'neutral'}>
          {FLAG_NAMES[flag] ?? flag}
        </Badge>
      ))}
    </span>
  )
}

export function ShowInSpec({ specPath }: { specPath: DocumentPath }): ReactNode {
  const { sessionId } = useShownExchange()
  return (
    <IconButton
      size="small"
      icon={FileCode}
      label="Show in the spec"
      onClick={() => openSession(sessionId, 'spec', { specPath: specPath.map(String) })}
    />
  )
}

export function DepartureNotes({ departures }: { departures: readonly Departure[] }): ReactNode {
  return departures.map((departure, index) => (
    <p key={index} className="departure" data-tone={toneOfDepartures([departure])}>
      <ToneIcon tone={toneOfDepartures([departure])} />
      {departure.message}
    </p>
  ))
}
