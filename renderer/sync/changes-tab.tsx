import { CircleCheck, TriangleAlert } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { formatBytes, formatCount, plural } from '../../shared/format'
import type { Stop } from '../../shared/sync'
import { PREVIEW_GROUPS, type PairInfo, type PreviewGroup, type PreviewPage } from '../../shared/sync-pairs'
import { sideNames } from '../../shared/sync-words'
import { call, finished } from '../engine/client'
import { useJobOf } from '../engine/status'
import { useCall } from '../engine/use-call'
import { useRowWindow } from '../engine/use-row-window'
import { Button } from '../ui/button'
import { Banner, EmptyState, ErrorState, Loading } from '../ui/feedback'
import { SearchField, Segmented } from '../ui/fields'
import { confirmAction } from '../ui/prompts'
import { attempt } from '../ui/toasts'
import { compare, notifyIfDone } from './actions'
import { NotCompared } from './not-compared'
import { Notices } from './notices'
import { PlanTree } from './plan-tree'
import { openPair, shownPair } from './store'
import { describeRetention } from './labels'

export function ChangesTab({ pair }: { pair: PairInfo }): ReactNode {
  const [group, setGroup] = useState<PreviewGroup | 'all'>('all')
  const [search, setSearch] = useState('')
  const [collapsed, setCollapsed] = useState<string[]>([])
  const { range, onRangeChange } = useRowWindow()
  const view = { pairId: pair.id, group: group === 'all' ? undefined : group, search }
  const loaded = useCall(
    'sync:preview',
    { ...view, ...range, collapsed },
    { reloadOn: ['sync:previewChanged'], keepPrevious: true },
  )
  const job = useJobOf(pair.id)
  const { data: page, error } = loaded
  if (error)
    return <ErrorState title="The comparison cannot be shown" error={error} onRetry={loaded.reload} />
  if (page === undefined || (!page && job)) return <Loading label={job && `${job.title}…`} />
  if (!page) return <NotCompared pair={pair} />

  const names = sideNames(pair.settings)
  const labels = {
    'to-right': `To ${names.right}`,
    'to-left': `To ${names.left}`,
    delete: 'Deletions',
    conflict: 'Conflicts',
  }
  const groups = PREVIEW_GROUPS.filter((each) => page.groups[each] > 0 || each === group)
  const options = groups.map((value) => ({
    value,
    label: `${labels[value]} · ${formatCount(page.groups[value])}`,
  }))
  const { changes, bytes, deletions, switchedOff } = page.totals
  const isInDoubt = page.stop !== undefined || page.failures.length > 0
  const summary = [
    plural(changes, 'change'),
    bytes > 0 && `${formatBytes(bytes)} to copy`,
    deletions > 0 && `${plural(deletions, 'file')} to delete`,
    switchedOff > 0 && `${formatCount(switchedOff)} switched off`,
    page.unchanged > 0 && `${plural(page.unchanged, 'file')} unchanged`,
  ]
  return (
    <>
      {page.stop && (
        <Banner tone="warning" actions={<CopyBackButton pair={pair} reason={page.stop.reason} />}>
          {page.stop.message}
        </Banner>
      )}
      <Notices tone="danger" notices={page.failures} />
      <Notices tone="warning" notices={page.warnings} />
      {groups.length === 0 ? (
        <EmptyState
          icon={isInDoubt ? TriangleAlert : CircleCheck}
          tone={isInDoubt ? 'warning' : 'success'}
          title="Nothing to copy or delete"
        >
          {plural(page.unchanged, 'file is', 'files are')} the same on both sides.
          {page.failures.length > 0 && ' What is listed above was left out.'}
        </EmptyState>
      ) : (
        <>
          <div className="toolbar sync-filters">
            <Segmented<PreviewGroup | 'all'>
              label="Show"
              value={group}
              options={[{ value: 'all', label: 'All' }, ...options]}
              onChange={setGroup}
            />
            <SearchField label="Filter by path" value={search} onChange={setSearch} />
          </div>
          <PlanTree
            page={page}
            offset={loaded.args?.offset ?? 0}
            names={names}
            collapsed={collapsed}
            onCollapse={setCollapsed}
            onRangeChange={onRangeChange}
            onSwitch={(path, isOn) => attempt(() => call('sync:switch', { ...view, path, isOn }))}
            onOpenConflict={() => openPair(pair.id, 'conflicts')}
          />
          <footer className="sync-footer">
            <span className="grow truncate muted numeric">{summary.filter(Boolean).join(' · ')}</span>
            {page.groups.conflict > 0 && !page.stop && (
              <Button onClick={() => openPair(pair.id, 'conflicts')}>
                Settle {plural(page.groups.conflict, 'conflict')}
              </Button>
            )}
            <Button
              variant="primary"
              disabled={changes === 0 || job !== undefined}
              onClick={() => attempt(() => apply(pair, page))}
            >
              Sync {plural(changes, 'change')}
            </Button>
          </footer>
        </>
      )}
    </>
  )
}

async function apply(pair: PairInfo, { stop }: PreviewPage): Promise<void> {
  if (
    stop &&
    !(await confirmAction({
      title: 'Go on with this sync?',
      description: `${stop.message} ${describeRetention(pair.settings)}`,
      action: 'Go on',
    }))
  )
    return
  const run = await finished(call('sync:applyPreview', { pairId: pair.id }))
  notifyIfDone(pair, run)
  if (run.conflictCount > 0 && run.state === 'done' && shownPair()?.id === pair.id)
    openPair(pair.id, 'conflicts')
}

function CopyBackButton({ pair, reason }: { pair: PairInfo; reason: Stop['reason'] }): ReactNode {
  if (pair.settings.mode !== 'two-way' || reason === 'all-changed') return null
  return (
    <Button size="small" onClick={() => attempt(() => compare(pair, true))}>
      Copy the files back instead
    </Button>
  )
}
