import { Check, SearchX } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { formatCount } from '../../shared/format'
import type { DriftReport, OperationCoverage } from '../../shared/review'
import { Badge } from '../ui/badges'
import { DataGrid, type Column } from '../ui/data-grid'
import { EmptyState, ProgressBar } from '../ui/feedback'
import { matchesFilter } from './matches-filter'
import { OperationName } from './operation-name'

const COLUMNS: Column<OperationCoverage>[] = [
  {
    id: 'operation',
    title: 'Operation',
    width: 'minmax(0, 3fr)',
    cell: ({ operation }) => <OperationName operation={operation} />,
  },
  {
    id: 'responses',
    title: 'Documented responses',
    width: 'minmax(0, 2fr)',
    cell: ({ responses }) => (
      <span className="row">
        {responses.map(({ status, seen }) => (
          <Badge key={status} tone={seen ? 'success' : 'neutral'} title={seen ? 'Seen' : 'Not seen'}>
            {seen && <Check />}
            {status}
          </Badge>
        ))}
      </span>
    ),
  },
  {
    id: 'exchanges',
    title: 'Exchanges',
    width: '80px',
    align: 'end',
    cell: ({ exchanges }) =>
      exchanges > 0 ? formatCount(exchanges) : <span className="muted">Not seen</span>,
  },
]

/** What the traffic did not reach comes first. */
export function CoverageList({
  coverage,
  filter,
}: {
  coverage: DriftReport['coverage']
  filter: string
}): ReactNode {
  const [activeIndex, setActiveIndex] = useState<number>()
  const rows = coverage.details
    .filter(({ operation }) => matchesFilter(filter, operation))
    .sort((a, b) => Math.sign(a.exchanges) - Math.sign(b.exchanges))
  return (
    <>
      <div className="coverage-meters">
        <Meter label="Operations" {...coverage.operations} />
        <Meter label="Responses" {...coverage.responses} />
      </div>
      {rows.length === 0 ? (
        <EmptyState
          icon={SearchX}
          title={filter ? 'No operation matches the filter' : 'The spec has no operations'}
        />
      ) : (
        <DataGrid
          label="Coverage"
          columns={COLUMNS}
          count={rows.length}
          rowAt={(index) => rows[index]}
          activeIndex={activeIndex}
          onActivate={setActiveIndex}
        />
      )}
    </>
  )
}

function Meter({ label, seen, total }: { label: string; seen: number; total: number }): ReactNode {
  return (
    <div className="stack">
      <span>
        <strong>{label}</strong>{' '}
        <span className="muted">
          {formatCount(seen)} of {formatCount(total)} seen
        </span>
      </span>
      <ProgressBar label={`${label} seen`} progress={{ done: seen, total: Math.max(1, total) }} />
    </div>
  )
}
