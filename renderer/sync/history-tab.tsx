import { History } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { formatBytes, formatCount, formatDuration, plural } from '../../shared/format'
import type { Change } from '../../shared/sync'
import type { PairInfo, RunSummary } from '../../shared/sync-pairs'
import { sideNames } from '../../shared/sync-words'
import { useCall } from '../engine/use-call'
import { DataGrid, type Column } from '../ui/data-grid'
import { Banner, EmptyState, ErrorState, Loading, ToneIcon } from '../ui/feedback'
import { Split } from '../ui/split'
import { ChangeLabel } from './change-label'
import { Notices } from './notices'
import { describeRun, formatWhen, toneOfRun } from './labels'

const TRIGGERS = { hand: 'By hand', timer: 'Timer', change: 'Files changed', conflicts: 'Conflicts' }

const RUN_COLUMNS: Column<RunSummary>[] = [
  { id: 'time', title: 'Started', width: '170px', cell: ({ startedAt }) => formatWhen(startedAt) },
  {
    id: 'result',
    title: 'Result',
    width: 'minmax(0, 1fr)',
    cell: (run) => (
      <span className="row sync-outcome" data-tone={toneOfRun(run)}>
        <ToneIcon tone={toneOfRun(run)} />
        <span className="truncate">{describeRun(run)}</span>
      </span>
    ),
  },
  {
    id: 'trigger',
    title: 'Cause',
    width: '96px',
    cell: ({ trigger, isCommand }) => (
      <span className="muted">{isCommand ? 'Command' : TRIGGERS[trigger]}</span>
    ),
  },
  {
    id: 'bytes',
    title: 'Copied',
    width: '68px',
    align: 'end',
    cell: ({ bytes }) => bytes > 0 && formatBytes(bytes),
  },
  {
    id: 'duration',
    title: 'Took',
    width: '80px',
    align: 'end',
    cell: ({ durationMs }) => formatDuration(durationMs),
  },
]

export function HistoryTab({ pair }: { pair: PairInfo }): ReactNode {
  const {
    data: runs,
    error,
    reload,
  } = useCall('sync:history', { pairId: pair.id }, { reloadOn: ['sync:changed'] })
  const [chosenId, setChosenId] = useState<string>()
  if (error) return <ErrorState title="The history cannot be shown" error={error} onRetry={reload} />
  if (!runs) return <Loading />
  if (runs.length === 0) {
    return (
      <EmptyState icon={History} title="No runs yet">
        Each sync is listed here with what it did.
      </EmptyState>
    )
  }
  const active = Math.max(
    0,
    runs.findIndex(({ id }) => id === chosenId),
  )
  return (
    <Split id="sync-history" orientation="vertical" size="40%" min={[100, 120]}>
      <DataGrid
        label="Runs"
        columns={RUN_COLUMNS}
        count={runs.length}
        rowAt={(index) => runs[index]}
        activeIndex={active}
        onActivate={(index) => setChosenId(runs[index]!.id)}
      />
      <RunView key={runs[active]!.id} pair={pair} run={runs[active]!} />
    </Split>
  )
}

function RunView({ pair, run }: { pair: PairInfo; run: RunSummary }): ReactNode {
  const { data, error } = useCall('sync:runDetails', { runId: run.id })
  const [active, setActive] = useState<number>()
  if (error) return <ErrorState title="The run cannot be shown" error={error} />
  if (!data) return <Loading />
  const { changes, failures, warnings } = data
  const names = sideNames(pair.settings)
  const columns: Column<Change>[] = [
    {
      id: 'path',
      title: 'Path',
      width: 'minmax(0, 1fr)',
      cell: ({ path }) => <span title={path}>{path}</span>,
    },
    {
      id: 'action',
      title: 'Action',
      width: 'minmax(0, 1fr)',
      cell: (change) => <ChangeLabel change={change} names={names} />,
    },
    {
      id: 'size',
      title: 'Size',
      width: '72px',
      align: 'end',
      cell: ({ size }) => size > 0 && formatBytes(size),
    },
  ]
  return (
    <>
      {run.stop && <Banner tone="warning">{run.stop.message}</Banner>}
      <Notices tone="danger" notices={failures} />
      <Notices tone="warning" notices={warnings} />
      {changes.length === 0 ? (
        <p className="grow padded muted">This run changed nothing.</p>
      ) : (
        <DataGrid
          label="Changes of the run"
          columns={columns}
          count={changes.length}
          rowAt={(index) => changes[index]}
          activeIndex={active}
          onActivate={setActive}
        />
      )}
      <footer className="pane-footer">
        {changes.length < run.changeCount && `The first ${formatCount(changes.length)} of `}
        {plural(run.changeCount, 'change')} · {plural(run.unchanged, 'file')} unchanged
      </footer>
    </>
  )
}
