import { useState, type ReactNode } from 'react'
import type { TrafficRow } from '../../shared/calls/traffic'
import { formatBytes } from '../../shared/format'
import { useCall } from '../engine/use-call'
import { useRowWindow } from '../engine/use-row-window'
import { openSession } from '../sessions/store'
import { StatusCode } from '../ui/badges'
import { DataGrid, type Column } from '../ui/data-grid'
import { ErrorState, Loading } from '../ui/feedback'
import { Template } from './template'

const COLUMNS: Column<TrafficRow>[] = [
  { id: 'status', title: 'Status', width: '48px', cell: ({ status }) => <StatusCode status={status} /> },
  {
    id: 'path',
    title: 'Exchange',
    width: 'minmax(0, 1fr)',
    cell: ({ path }) => <Template path={path} />,
  },
  {
    id: 'size',
    title: 'Size',
    width: '64px',
    align: 'end',
    cell: ({ size }) => size !== undefined && formatBytes(size),
  },
]

interface EndpointExchangesProps {
  sessionId: string
  endpointId: string
  onChoose(seq: number): void
}

export function EndpointExchanges({ sessionId, endpointId, onChoose }: EndpointExchangesProps): ReactNode {
  const [activeIndex, setActiveIndex] = useState<number>()
  const { range, onRangeChange } = useRowWindow()
  const { data, args, error, reload } = useCall(
    'endpoints:exchanges',
    { sessionId, endpointId, ...range },
    { reloadOn: ['endpoints:changed'], keepPrevious: true },
  )
  if (error) return <ErrorState title="The exchanges could not be listed" error={error} onRetry={reload} />
  if (!data) return <Loading />
  if (data.matching === 0) {
    return (
      <p className="muted padded">
        No exchanges are stored for this endpoint. A schema-only capture keeps only their shapes.
      </p>
    )
  }
  const rowAt = (index: number): TrafficRow | undefined => data.rows[index - args!.offset]
  return (
    <DataGrid
      label="Exchanges of the endpoint"
      columns={COLUMNS}
      count={data.matching}
      rowAt={rowAt}
      onRangeChange={onRangeChange}
      activeIndex={activeIndex}
      onActivate={(index) => {
        setActiveIndex(index)
        const row = rowAt(index)
        if (row) onChoose(row.seq)
      }}
      onOpen={({ seq }) => openSession(sessionId, 'traffic', { seq })}
    />
  )
}
