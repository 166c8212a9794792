import type { Progress } from '../../../shared/calls/jobs'

/** What an import or an export gets from the job that runs it. */
export interface WorkContext {
  home: string
  signal: AbortSignal
  onProgress(progress: Progress): void
}
