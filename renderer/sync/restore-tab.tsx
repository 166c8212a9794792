import { ArchiveRestore } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { formatBytes, formatCount, plural } from '../../shared/format'
import type { KeptPage, PairInfo } from '../../shared/sync-pairs'
import { sideNames } from '../../shared/sync-words'
import { call, finished } from '../engine/client'
import { useJobOf } from '../engine/status'
import { useCall } from '../engine/use-call'
import { useArraySelection } from '../ui/use-selection'
import { useDebounced } from '../ui/use-debounced'
import { Button } from '../ui/button'
import { DataGrid, type Column } from '../ui/data-grid'
import { Banner, EmptyState, ErrorState, Loading } from '../ui/feedback'
import { SearchField } from '../ui/fields'
import { hasMod } from '../ui/keys'
import { confirmAction } from '../ui/prompts'
import { attempt, showToast } from '../ui/toasts'
import { describeRetention, formatWhen } from './labels'

type KeptFile = KeptPage['files'][number]

const TYPING_PAUSE_MS = 250
const DAY_MS = 86_400_000

const idOf = ({ side, runId, key }: KeptFile): string => `${side}/${runId}/${key}`

export function RestoreTab({ pair: { id: pairId, settings } }: { pair: PairInfo }): ReactNode {
  const [search, setSearch] = useState('')
  const args = { pairId, search: useDebounced(search, TYPING_PAUSE_MS) }
  const { data, error, reload } = useCall('sync:kept', args, {
    reloadOn: ['sync:changed'],
    keepPrevious: true,
  })
  const { activeIndex, selected, select, selectAll } = useArraySelection(data?.files.map(idOf) ?? [])
  const isBusy = useJobOf(pairId) !== undefined
  const [now] = useState(Date.now)
  if (error) return <ErrorState title="Kept files cannot be listed" error={error} onRetry={reload} />
  if (!data) return <Loading />
  const { files, total, problems } = data
  const names = sideNames(settings)

  async function restore(): Promise<void> {
    const chosen = files
      .filter((file) => selected.has(idOf(file)))
      .map(({ side, runId, key }) => ({ side, runId, key }))
    await finished(call('sync:restore', { pairId, files: chosen }))
    const sequel =
      settings.mode === 'two-way'
        ? ' The next sync carries this to the other side.'
        : settings.mode === 'mirror'
          ? ' The next sync will mirror the source again.'
          : ''
    showToast({
      message: `Restored ${chosen.length === 1 ? chosen[0]!.key : plural(chosen.length, 'file')}.${sequel}`,
    })
  }

  async function empty(): Promise<void> {
    const description = 'All replaced and deleted files on both sides are removed for good.'
    if (await confirmAction({ title: 'Remove all kept files?', description, action: 'Remove all' }))
      await finished(call('sync:emptyTrash', { pairId }))
  }

  const columns: Column<KeptFile>[] = [
    { id: 'path', title: 'File', width: 'minmax(0, 2fr)', cell: ({ key }) => <span title={key}>{key}</span> },
    { id: 'side', title: 'From', width: 'minmax(0, 1fr)', cell: ({ side }) => names[side] },
    { id: 'time', title: 'Replaced or deleted', width: '170px', cell: ({ keptAt }) => formatWhen(keptAt) },
    {
      id: 'left',
      title: 'Kept for',
      width: '68px',
      align: 'end',
      cell: ({ expiresAt }) => plural(Math.max(0, Math.round((expiresAt - now) / DAY_MS)), 'day'),
    },
    { id: 'size', title: 'Size', width: '68px', align: 'end', cell: ({ size }) => formatBytes(size) },
  ]
  return (
    <>
      {problems.map((problem) => (
        <Banner key={problem} tone="danger">
          {problem}
        </Banner>
      ))}
      <div className="toolbar">
        <SearchField label="Filter by path" value={search} onChange={setSearch} />
      </div>
      {files.length === 0 ? (
        <EmptyState icon={ArchiveRestore} title={search ? 'No kept files match' : 'Nothing to restore'}>
          {describeRetention(settings)}
        </EmptyState>
      ) : (
        <>
          <DataGrid
            label="Kept files"
            columns={columns}
            count={files.length}
            rowAt={(index) => files[index]}
            activeIndex={activeIndex}
            onActivate={select}
            isSelected={(file) => selected.has(idOf(file))}
            onKeyDown={(event) => {
              if (event.key !== 'a' || !hasMod(event)) return
              event.preventDefault()
              selectAll()
            }}
          />
          <footer className="sync-footer">
            <span className="grow truncate muted">
              {files.length < total && `The latest ${formatCount(files.length)} of `}
              {plural(total, 'file')}. What a restored file replaces is kept in its turn.
            </span>
            <Button disabled={isBusy} onClick={() => attempt(empty)}>
              Remove all…
            </Button>
            <Button
              variant="primary"
              icon={ArchiveRestore}
              disabled={isBusy}
              onClick={() => attempt(restore)}
            >
              Restore {plural(selected.size, 'file')}
            </Button>
          </footer>
        </>
      )}
    </>
  )
}
