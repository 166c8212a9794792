import { Ellipsis, RefreshCw, ScanSearch } from 'lucide-react'
import { Tabs } from 'radix-ui'
import { lazy, Suspense, type ComponentType, type ReactNode } from 'react'
import { formatCount } from '../../shared/format'
import type { PairInfo } from '../../shared/sync-pairs'
import { useNavigation } from '../app/navigation'
import { Welcome } from '../app/welcome'
import { cancelJob, useJobOf } from '../engine/status'
import { Badge } from '../ui/badges'
import { Button, IconButton } from '../ui/button'
import { ErrorBoundary } from '../ui/error-boundary'
import { Banner, Loading, ProgressBar } from '../ui/feedback'
import { Menu } from '../ui/menu'
import { attempt } from '../ui/toasts'
import { compare, pairMenu, syncNow } from './actions'
import { ChangesTab } from './changes-tab'
import { HistoryTab } from './history-tab'
import { RestoreTab } from './restore-tab'
import { openPair, useSync, type PairTab } from './store'
import './sync.css'
import { useKeptFocus } from './use-kept-focus'
import { describeRun, describeTriggers, formatWhen, MODES, toneOfRun } from './labels'

const TABS: { id: PairTab; title: string; View: ComponentType<{ pair: PairInfo }> }[] = [
  { id: 'changes', title: 'Changes', View: ChangesTab },
  { id: 'conflicts', title: 'Conflicts', View: lazy(() => import('./conflicts/conflicts-tab')) },
  { id: 'history', title: 'History', View: HistoryTab },
  { id: 'restore', title: 'Restore', View: RestoreTab },
]

export default function PairScreen({ id }: { id: string }): ReactNode {
  const pairs = useSync((state) => state.pairs)
  const asked = useNavigation(({ address }) => address.tab)
  const isBusy = useJobOf(id) !== undefined
  const keptFocus = useKeptFocus()
  if (!pairs) return <Loading />
  const pair = pairs.find((each) => each.id === id)
  if (!pair) return <Welcome />
  const tabs = TABS.filter((tab) => tab.id !== 'conflicts' || pair.settings.mode === 'two-way')
  const current = tabs.find((tab) => tab.id === asked) ?? tabs[0]!

  return (
    <Tabs.Root
      key={id}
      className="pane"
      value={current.id}
      onValueChange={(tab) => openPair(id, tab as PairTab)}
    >
      <header className="screen-header">
        <h1 className="grow truncate" title={pair.settings.name}>
          {pair.settings.name}
        </h1>
        <Tabs.List className="segmented" aria-label="Views of the pair">
          {tabs.map((tab) => (
            <Tabs.Trigger key={tab.id} value={tab.id}>
              {tab.title}
              {tab.id === 'conflicts' && pair.conflictCount > 0 && (
                <Badge tone="warning">{formatCount(pair.conflictCount)}</Badge>
              )}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        <div className="row grow sync-buttons">
          <Button icon={ScanSearch} disabled={isBusy} onClick={() => attempt(() => compare(pair))}>
            Compare
          </Button>
          <Button icon={RefreshCw} disabled={isBusy} onClick={() => attempt(() => syncNow(pair))}>
            Sync now
          </Button>
          <Menu items={() => pairMenu(pair)}>
            <IconButton icon={Ellipsis} label="Pair actions" />
          </Menu>
        </div>
      </header>
      <StatusLine pair={pair} />
      {pair.watchProblem && (
        <Banner tone="warning">Changes are not being watched just now. {pair.watchProblem}</Banner>
      )}
      <Tabs.Content ref={keptFocus} value={current.id} className="pane sync-view" tabIndex={-1}>
        <ErrorBoundary key={current.id}>
          <Suspense fallback={<Loading />}>
            <current.View pair={pair} />
          </Suspense>
        </ErrorBoundary>
      </Tabs.Content>
    </Tabs.Root>
  )
}

function StatusLine({ pair: { id, settings, lastRun, hasRun } }: { pair: PairInfo }): ReactNode {
  const job = useJobOf(id)
  const { icon: ModeIcon, label } = MODES[settings.mode]
  const triggers = describeTriggers(settings)
  return (
    <div className="sync-status row">
      <span className="sync-place truncate" title={settings.left}>
        <bdi>{settings.left}</bdi>
      </span>
      <ModeIcon role="img" aria-label={label} />
      <span className="sync-place truncate" title={settings.right}>
        <bdi>{settings.right}</bdi>
      </span>
      {triggers && (
        <Badge
          tone={hasRun ? 'accent' : 'neutral'}
          title={`Runs ${triggers}${hasRun ? '' : ', after your first sync'}`}
        >
          Automatic
        </Badge>
      )}
      <span className="grow" />
      {job ? (
        <>
          <span className="sync-result numeric">{job.progress?.detail ?? job.title}</span>
          <ProgressBar label={job.title} progress={job.progress} />
          <Button size="small" onClick={() => attempt(() => cancelJob(job.id))}>
            Cancel
          </Button>
        </>
      ) : (
        <span className="sync-result" role="status">
          {lastRun ? `${formatWhen(lastRun.startedAt)}: ` : 'Not synced yet'}
          {lastRun && (
            <span className="toned" data-tone={toneOfRun(lastRun)}>
              {describeRun(lastRun)}
            </span>
          )}
        </span>
      )}
    </div>
  )
}
