import { CircleAlert, CircleCheck, ScanSearch, TriangleAlert } from 'lucide-react'
import type { ReactNode } from 'react'
import { plural } from '../../shared/format'
import type { PairInfo } from '../../shared/sync-pairs'
import { describeCounts } from '../../shared/sync-words'
import { Button } from '../ui/button'
import { EmptyState } from '../ui/feedback'
import { attempt } from '../ui/toasts'
import { compare } from './actions'
import { openPair } from './store'
import { describeRun, MODES } from './labels'

const PREVIEW_NOTE = 'Nothing is written until you say so.'

/** Where there is no plan to show: how the last run ended, and the next step. */
export function NotCompared({ pair }: { pair: PairInfo }): ReactNode {
  const { id, lastRun, settings, conflictCount } = pair
  const compareButton = (label: string): ReactNode => (
    <Button variant="primary" icon={ScanSearch} onClick={() => attempt(() => compare(pair))}>
      {label}
    </Button>
  )
  const withDetails = (first: ReactNode): ReactNode => (
    <>
      {first}
      <Button onClick={() => openPair(id, 'history')}>Show details</Button>
    </>
  )
  if (!lastRun) {
    return (
      <EmptyState
        icon={ScanSearch}
        title="See what a sync would do"
        actions={compareButton('Compare the folders')}
      >
        {MODES[settings.mode].meaning} {PREVIEW_NOTE}
      </EmptyState>
    )
  }
  const title = describeRun(lastRun)
  const again = withDetails(compareButton('Compare again'))
  if (lastRun.stop) {
    return (
      <EmptyState icon={TriangleAlert} tone="warning" title={title} actions={compareButton('Review')}>
        {lastRun.stop.message}
      </EmptyState>
    )
  }
  if (lastRun.state === 'failed') {
    return (
      <EmptyState icon={CircleAlert} tone="danger" title={title} actions={again}>
        {lastRun.problem}
      </EmptyState>
    )
  }
  if (lastRun.state === 'cancelled') {
    return (
      <EmptyState icon={ScanSearch} title={title} actions={again}>
        Every file is whole. The next sync does the rest.
      </EmptyState>
    )
  }
  if (conflictCount > 0) {
    const settle = (
      <Button variant="primary" onClick={() => openPair(id, 'conflicts')}>
        Settle {plural(conflictCount, 'conflict')}
      </Button>
    )
    const counts = describeCounts(lastRun)
    return (
      <EmptyState
        icon={TriangleAlert}
        tone="warning"
        title={plural(conflictCount, 'conflict waits', 'conflicts wait') + ' for you'}
        actions={withDetails(settle)}
      >
        {counts && `${counts}. `}Files in conflict stay untouched on both sides.
      </EmptyState>
    )
  }
  return (
    <EmptyState icon={CircleCheck} tone="success" title={title} actions={again}>
      Compare to see what has changed since. {PREVIEW_NOTE}
    </EmptyState>
  )
}
