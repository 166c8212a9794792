import { useEffect, useEffectEvent, useState } from 'react'
import type { JobRef, Progress } from '../../shared/calls/jobs'
import { toWharfError, type WharfError } from '../../shared/errors'
import { finished } from './client'
import { cancelJob, useEngine } from './status'

export interface JobResult<Result> {
  /** It stays while the same job runs again. */
  data?: Result
  error?: WharfError
  isRunning: boolean
  progress?: Progress
  /** How long the last run took. */
  tookMs: number
  runAgain(): void
  /** The run then ends with an error of the kind `cancelled`. */
  cancel(): void
}

interface Ended<Result> {
  key: string
  run: number
  tookMs: number
  data?: Result
  error?: WharfError
}

/** Runs a job whenever `key` changes, and cancels it when its result is no longer wanted. */
export function useJob<Result>(key: string, start: () => Promise<JobRef<Result>>): JobResult<Result> {
  const [run, setRun] = useState(0)
  const [ended, setEnded] = useState<Ended<Result>>()
  const [jobId, setJobId] = useState<string>()
  const progress = useEngine(({ jobs }) => jobs.find(({ id }) => id === jobId)?.progress)
  const startJob = useEffectEvent(start)

  useEffect(() => {
    let isWanted = true
    const startedAt = Date.now()
    const job = startJob()
    const end = (outcome: Pick<Ended<Result>, 'data' | 'error'>): void => {
      if (isWanted) setEnded({ key, run, tookMs: Date.now() - startedAt, ...outcome })
    }
    // A job that could not start is reported below.
    job.then((started) => isWanted && setJobId(started.jobId)).catch(() => {})
    finished(job).then(
      (data) => end({ data }),
      (thrown) => end({ error: toWharfError(thrown) }),
    )
    return () => {
      isWanted = false
      job.then((started) => cancelJob(started.jobId)).catch(() => {})
    }
  }, [key, run])

  const current = ended?.key === key ? ended : undefined
  return {
    tookMs: 0,
    ...current,
    isRunning: current?.run !== run,
    progress,
    cancel: () => void (jobId && cancelJob(jobId).catch(() => {})),
    runAgain: () => setRun((last) => last + 1),
  }
}
