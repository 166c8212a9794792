import { X } from 'lucide-react'
import type { ReactNode } from 'react'
import type { JobState } from '../../shared/calls/jobs'
import type { SessionInfo } from '../../shared/calls/sessions'
import { formatBytes } from '../../shared/format'
import { cancelJob, useEngine } from '../engine/status'
import { Button, IconButton } from '../ui/button'
import { Banner, ProgressBar } from '../ui/feedback'
import { attempt } from '../ui/toasts'
import './imports.css'
import { showReport } from './open-files'
import { updateImports, useSessionImports } from './store'
import { describeAdded, describeProblems } from './summary'

/** Shows an import's progress, and afterwards any problems that it met. */
export function ImportBanner({ session }: { session: SessionInfo }): ReactNode {
  const { jobIds, report, isDismissed } = useSessionImports(session.id)
  const job = useEngine(({ jobs }) => jobs.find(({ id }) => jobIds.includes(id)))
  if (job) return <ImportProgress job={job} />
  const problems = report && !isDismissed && describeProblems(report)
  if (!problems) return null
  const actions = (
    <>
      <Button size="small" onClick={() => attempt(() => showReport(session.id))}>
        Report
      </Button>
      <IconButton
        icon={X}
        label="Dismiss"
        size="small"
        onClick={() => updateImports(session.id, { isDismissed: true })}
      />
    </>
  )
  return (
    <Banner tone="warning" actions={actions}>
      {describeAdded(report)} {problems}
    </Banner>
  )
}

function ImportProgress({ job: { id, title, progress } }: { job: JobState }): ReactNode {
  const bytes = progress?.total && `${formatBytes(progress.done)} of ${formatBytes(progress.total)}`
  return (
    <div className="import-progress">
      <span className="truncate">{title}</span>
      <ProgressBar label="Import" progress={progress} />
      <span className="muted numeric">{[bytes, progress?.detail].filter(Boolean).join(' · ')}</span>
      <Button size="small" onClick={() => attempt(() => cancelJob(id))}>
        Cancel import
      </Button>
    </div>
  )
}
