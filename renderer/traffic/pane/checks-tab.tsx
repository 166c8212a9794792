import { CircleCheck, FileQuestion, Sparkles } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { Conformance, Departure } from '../../../shared/conformance'
import { formatCount } from '../../../shared/format'
import type { Loaded } from '../../engine/use-call'
import { Method } from '../../ui/badges'
import { Button } from '../../ui/button'
import { EmptyState, ErrorState, Loading, ToneIcon } from '../../ui/feedback'
import { Section } from '../../ui/section'
import { formatJsonPath } from './code/json'
import { toneOfDepartures } from './context'
import { ShowInSpec } from './field-schema'

interface ChecksTabProps {
  check: Loaded<Conformance | null>
  isOpen: boolean
  taught: string[]
  onShow(departure: Departure): void
}

const FIRST_DEPARTURES = 100
const PLACES = {
  path: 'Path',
  query: 'Query',
  header: 'header',
  cookie: 'Cookie',
  body: 'body',
  status: 'Status',
}

/** The exchange's operation in the spec, and each way in which the exchange departs from it. */
export function ChecksTab({
  check: { data, error, reload },
  isOpen,
  taught,
  onShow,
}: ChecksTabProps): ReactNode {
  const [showsAll, setShowsAll] = useState(false)
  if (isOpen)
    return (
      <EmptyState icon={FileQuestion} title="Still under way">
        It is held against the spec once it has ended.
      </EmptyState>
    )
  if (error) return <ErrorState title="The spec could not be read" error={error} onRetry={reload} />
  if (data === undefined) return <Loading label="Reading the spec…" />
  if (data === null)
    return (
      <EmptyState icon={FileQuestion} title="Not in the spec">
        The spec has no operation for this exchange. A spec that you have edited takes in new traffic when you
        open its tab.
      </EmptyState>
    )
  const { operation, departures, hasMore, unchecked } = data
  const shown = showsAll ? departures : departures.slice(0, FIRST_DEPARTURES)
  return (
    <div className="scroll" tabIndex={0} data-main>
      <header className="spec-operation">
        <div className="row">
          <Method method={operation.method} />
          <code className="grow">{operation.path}</code>
          <ShowInSpec specPath={operation.specPath} />
        </div>
        {operation.summary && <strong>{operation.summary}</strong>}
        {operation.description && <p className="muted small">{operation.description}</p>}
      </header>
      <Section
        title="Against the spec"
        note={departures.length > 0 && `${formatCount(departures.length)}${hasMore ? ' or more' : ''}`}
      >
        {departures.length === 0 && (
          <p className="departure" data-tone={unchecked.length > 0 ? 'neutral' : 'success'}>
            <CircleCheck />
            {unchecked.length > 0
              ? 'What could be checked agrees with the spec.'
              : 'This exchange agrees with the spec.'}
          </p>
        )}
        <ul className="departure-list">
          {shown.map((departure, index) => (
            <li key={index}>
              <button
                type="button"
                data-tone={toneOfDepartures([departure])}
                onClick={() => onShow(departure)}
              >
                <ToneIcon tone={toneOfDepartures([departure])} />
                <span>
                  <PlaceName departure={departure} />
                  {departure.message}
                </span>
              </button>
              <ShowInSpec specPath={departure.specPath} />
            </li>
          ))}
        </ul>
        {shown.length < departures.length && (
          <Button size="small" onClick={() => setShowsAll(true)}>
            Show more ({formatCount(departures.length - shown.length)} left)
          </Button>
        )}
        {unchecked.length > 0 && <p className="hint">Not checked: {unchecked.join('; ')}.</p>}
      </Section>
      {taught.length > 0 && (
        <Section title="What it taught the spec" note={taught.length}>
          <ul className="spec-changes">
            {taught.map((change, index) => (
              <li key={index}>
                <Sparkles className="toned" data-tone="special" />
                {change}
              </li>
            ))}
          </ul>
        </Section>
      )}
    </div>
  )
}

function PlaceName({ departure: { side, in: place, path } }: { departure: Departure }): ReactNode {
  const isSided = place === 'body' || place === 'header'
  return (
    <span className="departure-place">
      <span className="muted">
        {isSided && (side === 'request' ? 'Request ' : 'Response ')}
        {PLACES[place]}
      </span>{' '}
      {path.length > 0 && <code>{place === 'body' ? formatJsonPath(path) : path.join('.')}</code>}
    </span>
  )
}
