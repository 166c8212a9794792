import { Inbox, SearchX } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { LoggedRequest, SpecServer } from '../../shared/calls/review'
import { plural } from '../../shared/format'
import type { AnswerSource } from '../../shared/mock'
import { useCall } from '../engine/use-call'
import { openSession } from '../sessions/store'
import { Badge, StatusCode } from '../ui/badges'
import { Button } from '../ui/button'
import { DataGrid, type Column } from '../ui/data-grid'
import { EmptyState, ErrorState, Loading } from '../ui/feedback'
import type { Tone } from '../ui/tone'
import { matchesFilter } from './matches-filter'
import { OperationName } from './operation-name'

const SOURCES: Record<AnswerSource, [label: string, tone: Tone]> = {
  recording: ['Recorded', 'success'],
  nearest: ['Nearest', 'warning'],
  spec: ['Spec', 'info'],
  fallback: ['Fallback', 'special'],
  refused: ['Refused', 'danger'],
  none: ['No answer', 'danger'],
}

const whyOf = ({ reason, warning }: LoggedRequest): string => (warning ? `${reason} ${warning}` : reason)

const COLUMNS: Column<LoggedRequest>[] = [
  {
    id: 'time',
    title: 'Time',
    width: '76px',
    cell: ({ time }) => (
      <span className="muted">{new Date(time).toLocaleTimeString([], { hourCycle: 'h23' })}</span>
    ),
  },
  { id: 'status', title: 'Status', width: '60px', cell: ({ status }) => <StatusCode status={status} /> },
  {
    id: 'request',
    title: 'Request',
    width: 'minmax(0, 2fr)',
    cell: ({ method, path }) => <OperationName operation={`${method} ${path}`} />,
  },
  {
    id: 'source',
    title: 'Answer',
    width: '96px',
    cell: ({ source }) => <Badge tone={SOURCES[source][1]}>{SOURCES[source][0]}</Badge>,
  },
  {
    id: 'reason',
    title: 'Why',
    width: 'minmax(0, 3fr)',
    cell: (row) => <span title={whyOf(row)}>{whyOf(row)}</span>,
  },
]

export function MockLog({
  mock: { sessionId, url },
  filter,
}: {
  mock: SpecServer
  filter: string
}): ReactNode {
  const { data: log, error } = useCall(
    'review:mockLog',
    { sessionId },
    { reloadOn: ['review:serversChanged'] },
  )
  const [chosenKey, setChosen] = useState<string>()
  if (error) return <ErrorState title="The log was not read" error={error} />
  if (!log) return <Loading />
  if (log.length === 0)
    return (
      <EmptyState icon={Inbox} title="Waiting for requests">
        Point a browser or a client at {url}. Each answer is listed here, with why it was chosen.
      </EmptyState>
    )
  const rows = log.filter((row) =>
    matchesFilter(filter, `${row.status} ${row.method} ${row.path} ${SOURCES[row.source][0]} ${whyOf(row)}`),
  )
  if (rows.length === 0) return <EmptyState icon={SearchX} title="No request matches the filter" />
  const index = rows.findIndex((row) => keyOf(row) === chosenKey)
  const chosen = rows[index]
  const showExchange = ({ seq }: LoggedRequest): void =>
    void (seq && openSession(sessionId, 'traffic', { seq }))
  const total = log.at(-1)!.number
  return (
    <>
      <DataGrid
        label="Requests to the mock"
        columns={COLUMNS}
        count={rows.length}
        rowAt={(at) => rows[at]}
        activeIndex={chosen && index}
        onActivate={(at) => setChosen(keyOf(rows[at]!))}
        onOpen={showExchange}
        followTail
      />
      {chosen && (
        <section className="mock-reason row" aria-label="Why this answer">
          <div className="grow">
            <OperationName operation={`${chosen.method} ${chosen.path}`} />
            <p>{whyOf(chosen)}</p>
          </div>
          {chosen.seq !== undefined && (
            <Button size="small" onClick={() => showExchange(chosen)}>
              Show the recorded exchange
            </Button>
          )}
        </section>
      )}
      <div className="pane-footer">
        {rows.length < total ? `${rows.length} of ` : ''}
        {plural(total, 'answer')}
      </div>
    </>
  )
}

/** Numbers begin again when a replay starts over. */
function keyOf({ number, time }: LoggedRequest): string {
  return `${number} ${time}`
}
