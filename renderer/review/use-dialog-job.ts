import { useEffect, useRef } from 'react'
import type { JobRef } from '../../shared/calls/jobs'
import { finished } from '../engine/client'
import { cancelJob } from '../engine/status'

/** Like `finished`, but closing the dialog cancels the job, even one that is still starting. */
export function useDialogJob(): <Result>(job: Promise<JobRef<Result>>) => Promise<Result> {
  const latest = useRef<Promise<{ jobId: string }>>(undefined)
  // A job that could not start has been reported in the dialog.
  useEffect(() => () => void latest.current?.then(({ jobId }) => cancelJob(jobId)).catch(() => {}), [])
  return (job) => {
    latest.current = job
    return finished(job)
  }
}
