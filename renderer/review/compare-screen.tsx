import { ArrowLeftRight, CircleCheck, GitCompareArrows, RefreshCw, SearchX } from 'lucide-react'
import { useMemo, useState, type ReactNode } from 'react'
import type { SpecSource } from '../../shared/calls/review'
import { changesByOperation, diffAsMarkdown, diffSummary } from '../../shared/diff-text'
import type { Change } from '../../shared/review'
import { call } from '../engine/client'
import { IconButton } from '../ui/button'
import { CopyButton } from '../ui/copy-button'
import { Banner, EmptyState, ErrorState, Loading } from '../ui/feedback'
import { Choice, SearchField, Segmented } from '../ui/fields'
import { ChangeBrowser } from './change-browser'
import { matchesFilter } from './matches-filter'
import './review.css'
import { SourcePicker } from './source-picker'
import { setComparison, useReview } from './store'
import { useJob } from '../engine/use-job'

type Scope = 'all' | 'breaking'

const SCOPES = [
  { value: 'all', label: 'All changes' },
  { value: 'breaking', label: 'Breaking only' },
] as const

export function CompareScreen(): ReactNode {
  const { before, after, observed } = useReview(({ comparison }) => comparison)
  return (
    <div className="pane">
      <header className="screen-header">
        <h1 className="grow">Compare</h1>
        <span className="muted">Old</span>
        <SourcePicker
          label="Old"
          withTraffic
          value={before}
          onChange={(source) => setComparison({ before: source })}
        />
        <IconButton
          icon={ArrowLeftRight}
          label="Swap old and new"
          onClick={() => setComparison({ before: after, after: before, observed: undefined })}
        />
        <span className="muted">New</span>
        <SourcePicker
          label="New"
          withTraffic
          value={after}
          onChange={(source) => setComparison({ after: source, observed: undefined })}
        />
      </header>
      {before && after ? (
        <Comparison before={before} after={after} observed={observed ?? after.kind === 'traffic'} />
      ) : (
        <EmptyState
          icon={GitCompareArrows}
          title={(before ?? after) ? `Choose the ${before ? 'new' : 'old'} side` : 'Choose two sides'}
        >
          Compare files, the specs of sessions, or the traffic of two captures, and see what would break a
          client.
        </EmptyState>
      )}
    </div>
  )
}

interface ComparisonProps {
  before: SpecSource
  after: SpecSource
  observed: boolean
}

function Comparison({ before, after, observed }: ComparisonProps): ReactNode {
  const { data, error, isRunning, runAgain } = useJob(JSON.stringify([before, after]), () =>
    call('review:diff', { before, after, observed }),
  )
  const [scope, setScope] = useState<Scope>('all')
  const [filter, setFilter] = useState('')
  const changes = useMemo(() => {
    const isShown = ({ level, operation, place, field, message }: Change): boolean =>
      (scope === 'all' || level === 'breaking') && matchesFilter(filter, operation, place, field, message)
    return data?.changes.filter(isShown) ?? []
  }, [data, scope, filter])

  if (error) return <ErrorState title="They were not compared" error={error} onRetry={runAgain} />
  if (!data) return <Loading label="Comparing…" />
  const { counts } = data
  return (
    <>
      <div className="toolbar">
        <Segmented<Scope> label="Changes to show" value={scope} options={SCOPES} onChange={setScope} />
        <SearchField label="Filter" value={filter} onChange={setFilter} />
        <CopyButton label="Copy as Markdown" text={() => diffAsMarkdown({ changes, counts })} />
        <IconButton icon={RefreshCw} label="Compare again" busy={isRunning} onClick={runAgain} />
      </div>
      {data.warnings.map((warning) => (
        <Banner key={warning} tone="warning">
          {warning}
        </Banner>
      ))}
      {changes.length > 0 ? (
        <ChangeBrowser groups={changesByOperation(changes)} />
      ) : filter ? (
        <EmptyState icon={SearchX} title="No change matches the filter" />
      ) : (
        <EmptyState
          icon={CircleCheck}
          tone="success"
          title={data.changes.length > 0 ? 'No breaking changes' : 'No differences'}
        />
      )}
      <div className="pane-footer">
        <span className="grow" role="status">
          {diffSummary(counts)}
        </span>
        <Choice
          label="Count what is gone as not seen, rather than removed"
          checked={observed}
          onChange={(checked) => {
            setComparison({ observed: checked })
            runAgain()
          }}
        />
      </div>
    </>
  )
}
