import { X } from 'lucide-react'
import type { ReactNode } from 'react'
import type { JobState } from '../../shared/calls/jobs'
import { cancelJob, useEngine } from '../engine/status'
import { IconButton } from '../ui/button'
import { ProgressBar } from '../ui/feedback'
import { attempt } from '../ui/toasts'
import { contributions } from './features'

const JOBS_SHOWN = 2

export function StatusBar(): ReactNode {
  const { jobs, pageJobs } = useEngine()
  const all = [...pageJobs, ...jobs]
  return (
    <footer className="pane-footer status-bar" data-region>
      {all.slice(0, JOBS_SHOWN).map((job) => (
        <JobStatus key={job.id} job={job} />
      ))}
      {all.length > JOBS_SHOWN && <span>and {all.length - JOBS_SHOWN} more</span>}
      {contributions('Status').map((Status, index) => (
        <Status key={index} />
      ))}
    </footer>
  )
}

function JobStatus({ job: { id, title, progress } }: { job: JobState }): ReactNode {
  return (
    <div className="row job-status">
      <ProgressBar label={title} progress={progress} />
      <span className="truncate">{progress?.detail ? `${title} · ${progress.detail}` : title}</span>
      <IconButton
        icon={X}
        size="small"
        label={`Cancel: ${title}`}
        onClick={() => attempt(() => cancelJob(id))}
      />
    </div>
  )
}
