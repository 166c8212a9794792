import { workerData, type ResourceLimits } from 'node:worker_threads'
import { WharfError } from '../../shared/errors'
import type { JobContext } from './context'
import type { Methods } from './rpc'
import { serveParent, startWorker, type WorkerHandle } from './workers'

export interface JobThreadOptions {
  /**
   * Cancelling aborts the signal of `serveJob` and waits, instead of terminating the thread.
   * For work that must clean up after itself, or may hold the database's write lock.
   */
  cancelsGracefully?: boolean
  resourceLimits?: ResourceLimits
}

export type JobThread<Remote extends Methods<Remote>> = Pick<WorkerHandle<Remote>, 'call'>

/**
 * Runs each call on a new thread, which reports the job's progress, follows its cancellation and ends with
 * the call. `NAME.worker.ts` answers with `serveJob`. For a thread that lasts, see `engineThread`.
 */
export function jobThread<Remote extends Methods<Remote>>(
  name: string,
  { cancelsGracefully, resourceLimits }: JobThreadOptions = {},
): (engine: { home: string }, job: JobContext) => JobThread<Remote> {
  return ({ home }, { signal, report }) => ({
    async call(method, ...args): Promise<Awaited<ReturnType<Remote[typeof method]>>> {
      signal.throwIfAborted()
      const worker = startWorker<Remote>(name, { report }, { workerData: { home }, resourceLimits })
      const control = worker as WorkerHandle<Remote> & WorkerHandle<JobControl>
      const cancel = (): void => (cancelsGracefully ? control.notify('cancelJob') : void worker.stop())
      signal.addEventListener('abort', cancel)
      try {
        return await worker.call(method, ...args)
      } catch (thrown) {
        throw signal.aborted ? signal.reason : thrown
      } finally {
        signal.removeEventListener('abort', cancel)
        await worker.stop()
      }
    },
  })
}

interface JobControl {
  cancelJob(): void
}

/** Inside the worker of a `jobThread`: offers `methods`, and gives the job that they work for. */
export function serveJob(methods: object): JobContext & { home: string } {
  const controller = new AbortController()
  const control: JobControl = { cancelJob: () => controller.abort(new WharfError('cancelled', 'Cancelled.')) }
  const parent = serveParent<Pick<JobContext, 'report'>>({ ...methods, ...control })
  return {
    home: workerData.home,
    signal: controller.signal,
    report: (progress) => parent.notify('report', progress),
  }
}
