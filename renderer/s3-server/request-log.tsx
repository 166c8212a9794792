import { Activity, Eraser, SearchX } from 'lucide-react'
import { useMemo, useState, type ReactNode } from 'react'
import type { LoggedRequest } from '../../shared/calls/s3-server'
import { formatBytes, formatCount, formatDuration, plural } from '../../shared/format'
import { LOG_LENGTH, pathOfRequest } from '../../shared/s3-server'
import { StatusCode } from '../ui/badges'
import { IconButton } from '../ui/button'
import { DataGrid, type Column } from '../ui/data-grid'
import { EmptyState } from '../ui/feedback'
import { SearchField, Segmented } from '../ui/fields'
import { attempt } from '../ui/toasts'
import { wordFilter } from '../ui/word-filter'
import { useRequestLog } from './use-request-log'

type Outcome = 'all' | 'failed'

const OUTCOMES = [
  { value: 'all', label: 'All' },
  { value: 'failed', label: 'Failed' },
] as const

const COLUMNS: Column<LoggedRequest>[] = [
  {
    id: 'time',
    title: 'Time',
    width: '80px',
    cell: ({ startedAt }) => (
      <span className="muted numeric">{new Date(startedAt).toTimeString().slice(0, 8)}</span>
    ),
  },
  { id: 'status', title: 'Status', width: '60px', cell: ({ status }) => <StatusCode status={status} /> },
  {
    id: 'operation',
    title: 'Operation',
    width: '184px',
    cell: ({ operation, method }) => operation ?? method,
  },
  {
    id: 'path',
    title: 'Bucket and key',
    width: 'minmax(0, 1fr)',
    cell: (request) => <PathCell request={request} />,
  },
  {
    id: 'size',
    title: 'Size',
    width: '76px',
    align: 'end',
    cell: ({ bytesReceived, bytesSent }) => formatBytes(Math.max(bytesReceived, bytesSent)),
  },
  {
    id: 'duration',
    title: 'Took',
    width: '76px',
    align: 'end',
    cell: ({ durationMs }) => formatDuration(durationMs),
  },
]

export function RequestLog({ id }: { id: string }): ReactNode {
  const { requests, clear } = useRequestLog(id)
  const [filter, setFilter] = useState('')
  const [outcome, setOutcome] = useState<Outcome>('all')
  const [activeSeq, setActiveSeq] = useState<number>()
  const rows = useMemo(() => {
    const hasWords = wordFilter(filter)
    return requests.filter((request) => (outcome === 'all' || request.error) && hasWords(searchText(request)))
  }, [requests, filter, outcome])
  const activeIndex = rows.findIndex(({ seq }) => seq === activeSeq)

  return (
    <section className="pane" aria-label="Request log">
      <div className="toolbar">
        <SearchField label="Filter requests" value={filter} onChange={setFilter} />
        <Segmented<Outcome> label="Outcome" value={outcome} options={OUTCOMES} onChange={setOutcome} />
        <span className="grow" />
        <span className="muted small numeric">{countOf(rows.length, requests.length)}</span>
        <IconButton
          icon={Eraser}
          label="Clear the log"
          disabled={requests.length === 0}
          onClick={() => attempt(clear)}
        />
      </div>
      {rows.length === 0 ? (
        <NoRows isFiltered={requests.length > 0} />
      ) : (
        <DataGrid
          label="Requests"
          columns={COLUMNS}
          count={rows.length}
          rowAt={(index) => rows[index]}
          activeIndex={activeIndex < 0 ? undefined : activeIndex}
          onActivate={(index) => setActiveSeq(rows[index]?.seq)}
          followTail
        />
      )}
      {rows.length > 0 && <RequestDetail request={rows[activeIndex]} />}
    </section>
  )
}

/** Has a fixed height, so that selecting a row never pushes that row out of view. */
function RequestDetail({ request }: { request: LoggedRequest | undefined }): ReactNode {
  const path = request && pathOfRequest(request)
  const outcome = request?.error ? `${request.error.code}: ${request.error.message}` : 'Succeeded.'
  return (
    <div className="request-detail small" role="status" data-failed={Boolean(request?.error)}>
      {request ? (
        <>
          <span className="mono truncate" title={path}>
            {path}
          </span>
          <span className="truncate" title={outcome}>
            {outcome}
          </span>
        </>
      ) : (
        <span className="muted">Select a request to see how it ended.</span>
      )}
    </div>
  )
}

function PathCell({ request }: { request: LoggedRequest }): ReactNode {
  const path = pathOfRequest(request)
  return (
    <span className="row request-path">
      <span className="mono truncate" title={path}>
        {path}
      </span>
      {request.error && <span className="muted small">{request.error.code}</span>}
    </span>
  )
}

function NoRows({ isFiltered }: { isFiltered: boolean }): ReactNode {
  if (isFiltered) return <EmptyState icon={SearchX} title="No requests match" />
  return (
    <EmptyState icon={Activity} title="No requests yet">
      Give a client the settings above, and its requests appear here.
    </EmptyState>
  )
}

function searchText(request: LoggedRequest): string {
  const { status, operation, method, error } = request
  return [status, operation ?? method, pathOfRequest(request), error?.code].join(' ')
}

function countOf(shown: number, total: number): string {
  const all = total === LOG_LENGTH ? `the last ${plural(total, 'request')}` : plural(total, 'request')
  return shown === total ? all : `${formatCount(shown)} of ${all}`
}
