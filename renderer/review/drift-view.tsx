import { Radar, RefreshCw } from 'lucide-react'
import { useEffect, useEffectEvent, useRef, useState, type ReactNode } from 'react'
import type { SpecSource } from '../../shared/calls/review'
import type { SessionInfo } from '../../shared/calls/sessions'
import { describeCoverage, driftCaveats } from '../../shared/drift-text'
import { formatCount } from '../../shared/format'
import type { DriftReport, WithWarnings } from '../../shared/review'
import { useNavigation } from '../app/navigation'
import { call } from '../engine/client'
import { useCall, useEngineEvent } from '../engine/use-call'
import { Button, IconButton } from '../ui/button'
import { Dialog, showDialog } from '../ui/dialog'
import { Banner, EmptyState, ErrorState, Loading } from '../ui/feedback'
import { SearchField, Segmented } from '../ui/fields'
import { CoverageList } from './coverage-list'
import { FindingList } from './finding-list'
import { NoteList } from './note-list'
import './review.css'
import { SourcePicker } from './source-picker'
import { setDriftSpec, useReview } from './store'
import { useJob, type JobResult } from '../engine/use-job'

type Part = 'findings' | 'dismissed' | 'coverage'
type Report = DriftReport & WithWarnings

/** A check that took longer runs again only when the user asks. */
const QUICK_CHECK_MS = 5000
const RECHECK_PAUSE_MS = 1000

export function DriftView({ session }: { session: SessionInfo }): ReactNode {
  const sessionId = session.id
  const spec = useReview(({ driftSpecs }) => driftSpecs[sessionId]) ?? { kind: 'spec', sessionId }
  const check = useJob(JSON.stringify(spec), () => call('review:drift', { sessionId, spec }))
  const dismissed = useCall(
    'review:dismissed',
    { spec },
    { reloadOn: ['review:dismissedChanged'], reloadOnFocus: true },
  )
  const { isOutdated, checkAgain } = useFreshness(sessionId, spec, check)
  const [part, setPart] = useState<Part>('findings')
  const [filter, setFilter] = useState('')
  const toolbar = useRef<HTMLDivElement>(null)

  const report = dismissed.data && check.data
  const dismissedIds = new Set(dismissed.data)
  const findingsOf = (which: Part): DriftReport['findings'] =>
    report?.findings.filter(({ id }) => dismissedIds.has(id) === (which === 'dismissed')) ?? []
  const counted = (value: Part, label: string): { value: Part; label: string } => {
    const { length } = findingsOf(value)
    return { value, label: length > 0 ? `${label} ${formatCount(length)}` : label }
  }
  const error = check.error ?? dismissed.error

  return (
    <div className="pane">
      <div ref={toolbar} className="toolbar">
        <span className="muted">Against</span>
        <SourcePicker
          label="Check against"
          value={spec}
          onChange={(source) => setDriftSpec(sessionId, source)}
        />
        <Segmented<Part>
          label="Part of the report"
          value={part}
          options={[
            counted('findings', 'Findings'),
            counted('dismissed', 'Dismissed'),
            { value: 'coverage', label: 'Coverage' },
          ]}
          onChange={setPart}
        />
        <SearchField label="Filter" value={filter} onChange={setFilter} />
        <IconButton icon={RefreshCw} label="Check again" busy={check.isRunning} onClick={checkAgain} />
      </div>
      {isOutdated && (
        <Banner
          tone="info"
          actions={
            <Button size="small" onClick={checkAgain}>
              Check again
            </Button>
          }
        >
          The traffic or the spec has changed since this check.
        </Banner>
      )}
      {report?.warnings.map((warning) => (
        <Banner key={warning} tone="warning">
          {warning}
        </Banner>
      ))}
      {error ? (
        <ErrorState title="The traffic was not checked" error={error} onRetry={checkAgain} />
      ) : !report ? (
        <Loading label="Checking the traffic against the spec…" />
      ) : session.exchangeCount === 0 ? (
        <EmptyState icon={Radar} title="No traffic to check">
          This session keeps no exchanges. Open one that does, and choose this spec in its Drift tab.
        </EmptyState>
      ) : part === 'coverage' ? (
        <CoverageList coverage={report.coverage} filter={filter} />
      ) : (
        <FindingList
          key={part}
          sessionId={sessionId}
          spec={spec}
          findings={findingsOf(part)}
          causes={report.causes}
          areDismissed={part === 'dismissed'}
          checked={report.exchanges.checked}
          filter={filter}
          onAccepted={checkAgain}
          onFocusLost={() => toolbar.current?.querySelector<HTMLElement>('[aria-checked=true]')?.focus()}
        />
      )}
      {report && !error && <ReportFooter report={report} />}
    </div>
  )
}

function ReportFooter({ report }: { report: Report }): ReactNode {
  const caveats = driftCaveats(report)
  const showCaveats = (): Promise<void> =>
    showDialog((close) => (
      <Dialog title="Not checked" width={560} onClose={close}>
        <NoteList
          label="What was not checked"
          notes={caveats.map((message) => ({ message, tone: 'info' }))}
        />
      </Dialog>
    ))
  return (
    <div className="pane-footer">
      <span className="truncate grow">{describeCoverage(report.coverage)}</span>
      {caveats.length > 0 && (
        <button type="button" className="link-button" onClick={() => void showCaveats()}>
          What was not checked…
        </button>
      )}
    </div>
  )
}

/** Checks again after a change, while the tab is on screen and checking is quick. */
function useFreshness(
  sessionId: string,
  spec: SpecSource,
  check: JobResult<Report>,
): { isOutdated: boolean; checkAgain(): void } {
  const [hasChanged, setChanged] = useState(false)
  const isShown = useNavigation(({ address }) => address.tab === 'drift')
  const specSession = spec.kind === 'file' ? undefined : spec.sessionId
  useEngineEvent(
    'sessions:changed',
    (event) => [sessionId, specSession].includes(event.sessionId) && setChanged(true),
  )
  useEngineEvent('spec:changed', (event) => event.sessionId === specSession && setChanged(true))
  const checkAgain = (): void => {
    setChanged(false)
    check.runAgain()
  }
  const isQuick = check.tookMs < QUICK_CHECK_MS && check.error?.kind !== 'cancelled'
  const isDue = hasChanged && isShown && isQuick && !check.isRunning
  const onDue = useEffectEvent(checkAgain)
  useEffect(() => {
    const timer = isDue ? setTimeout(onDue, RECHECK_PAUSE_MS) : undefined
    return () => clearTimeout(timer)
  }, [isDue])
  return { isOutdated: hasChanged && !isQuick && !check.isRunning, checkAgain }
}
