import { startWorker, type WorkerHandle } from '../../base/workers'
import type { SessionFilesParent, SessionFilesWorker } from '../../sessions/store/session-files.worker'
import type { JobContext } from '../../base/context'

/** The nearer its limit, the sooner a thread collects garbage. Large bodies leave much of it. */
const RESOURCE_LIMITS = { maxOldGenerationSizeMb: 600 }

/** Does a job's work on a thread of its own, which follows the job's cancellation. */
export async function onThread<Result>(
  job: JobContext,
  work: (worker: WorkerHandle<SessionFilesWorker>) => Promise<Result>,
): Promise<Result> {
  const parent: SessionFilesParent = { progress: job.report }
  const worker = startWorker<SessionFilesWorker>('session-files', parent, { resourceLimits: RESOURCE_LIMITS })
  job.signal.addEventListener('abort', () => worker.notify('cancel'))
  try {
    return await work(worker)
  } catch (thrown) {
    throw job.signal.aborted ? job.signal.reason : thrown
  } finally {
    await worker.stop()
  }
}
