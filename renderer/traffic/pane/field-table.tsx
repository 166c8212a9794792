import { ChevronRight } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { isWithin, type ValuePlace } from '../../../shared/conformance'
import type { Pair } from '../../../shared/exchange'
import { formatCount, plural } from '../../../shared/format'
import { Button } from '../../ui/button'
import { CopyButton } from '../../ui/copy-button'
import { jwtsIn } from './jwt'
import { JwtDetails, JwtSummary } from './jwt-view'
import { useCard, type Card } from './card'
import { departuresWithin, toneOfDepartures, useShownExchange } from './context'
import { DepartureNotes, SchemaDetails } from './field-schema'
import { Highlighted, holds } from './find-box'

interface TableProps {
  pairs: readonly Pair[]
  /** Where the pairs stand in the exchange, if the spec can describe them. */
  place?: Omit<ValuePlace, 'path'>
  /** Only the pairs that hold it are shown. */
  query?: string
}

const FIRST_FIELDS = 200
const FIRST_CHARACTERS = 2000
const GROWTH = 5

export function pairsHolding(pairs: readonly Pair[], query: string): readonly Pair[] {
  return query ? pairs.filter((pair) => holds(pair.join(': '), query) || holds(pair.join('='), query)) : pairs
}

/** Headers, parameters, cookies or a form's fields, each with what the spec makes of it. */
export function FieldTable({ pairs, place, query = '' }: TableProps): ReactNode {
  const card = useCard()
  const { conformance } = useShownExchange()
  const [count, setCount] = useState(FIRST_FIELDS)
  const shown = pairsHolding(pairs, query)
  const missing = departuresWithin(conformance, place && { ...place, path: [] })
    .filter(({ isMissing, path }) => isMissing && path.length === 1 && !query)
    .map(({ path }) => String(path[0]))
  const rows = [...shown.slice(0, count), ...missing.map((name) => [name, undefined] as const)]
  return (
    <>
      <dl className="field-table">
        {rows.map(([name, value], index) => (
          <Field key={`${index} ${name}`} name={name} value={value} place={place} query={query} card={card} />
        ))}
      </dl>
      {shown.length > count && (
        <Button size="small" onClick={() => setCount(count * GROWTH)}>
          Show more ({formatCount(shown.length - count)} left)
        </Button>
      )}
      {card.element}
    </>
  )
}

interface FieldProps extends Pick<TableProps, 'place'> {
  name: string
  /** Absent for a field that the spec requires and the exchange lacks. */
  value?: string
  query: string
  card: Card
}

function Field({ name, value, place: where, query, card }: FieldProps): ReactNode {
  const { conformance, target } = useShownExchange()
  const [length, setLength] = useState(FIRST_CHARACTERS)
  const place = where && { ...where, path: stepsOf(name, where) }
  const departures = departuresWithin(conformance, place)
  const isDescribed =
    place &&
    conformance &&
    (place.in === 'body' || conformance.described.some((each) => isWithin(place, each)))
  const details = isDescribed && <SchemaDetails name={name} place={place} />
  const isTarget = place && target && isWithin(target, place)
  const start = value?.slice(0, length)
  return (
    <div
      data-tone={departures.length > 0 ? toneOfDepartures(departures) : undefined}
      ref={isTarget ? scrollTo : undefined}
    >
      <dt>
        <span
          {...(details && {
            className: 'described',
            tabIndex: 0,
            onPointerEnter: ({ currentTarget }) => card.openSoon(currentTarget, details),
            onFocus: ({ currentTarget }) => card.open(currentTarget, details),
            onPointerLeave: card.closeSoon,
            onBlur: card.closeSoon,
          })}
        >
          <Highlighted text={name} query={query} />
        </span>
      </dt>
      <dd>
        {start !== undefined && (
          <span className="field-value">
            <Highlighted text={start} query={query} />
          </span>
        )}
        {value && value.length > length && (
          <Button size="small" onClick={() => setLength(length * GROWTH)}>
            Show more ({plural(value.length - length, 'character')} left)
          </Button>
        )}
        <DepartureNotes departures={departures} />
        {value && <CopyButton text={value} label={`Copy the value of ${name}`} />}
      </dd>
      {jwtsIn(value ?? '').map((jwt) => (
        <dd key={jwt.start} className="field-jwt">
          <details>
            <summary>
              <JwtSummary jwt={jwt} />
              <ChevronRight />
            </summary>
            <JwtDetails jwt={jwt} />
          </details>
        </dd>
      ))}
    </div>
  )
}

/** In a query or form, `filter[tags][]` is a value inside `filter`. */
function stepsOf(name: string, place: Omit<ValuePlace, 'path'>): string[] {
  const steps = place.in === 'query' || place.in === 'body' ? name.match(/[^[\]]+/g) : null
  return steps ?? [name]
}

function scrollTo(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' })
}
