import { isErrorOfKind, WharfError } from '../../shared/errors'
import type { Methods } from './rpc'
import { startWorker, type WorkerHandle } from './workers'
import { perEngine, type EngineContext } from './context'

export type Thread<Remote extends Methods<Remote>> = Pick<WorkerHandle<Remote>, 'call' | 'notify'>

/**
 * A thread that lasts as long as its engine. It starts on first use, and one that has died, as from
 * running out of memory, is replaced at the next call. `cleanUp` is its last call when the engine closes.
 * `notify` starts none: a new thread has nothing that a notice could be about.
 * `signal` stops the thread in mid-call. The calls of others are then made again, so they must change nothing.
 */
export function engineThread<Remote extends Methods<Remote>>(
  name: string,
  cleanUp?: (thread: Thread<Remote>) => Promise<void>,
): (engine: EngineContext, signal?: AbortSignal) => Thread<Remote> {
  const sourceOf = perEngine((engine) => {
    let worker: WorkerHandle<Remote> | undefined
    let isClosed = false
    engine.onClose(async () => {
      isClosed = true
      // A thread that has failed has nothing left to clean up.
      if (worker) await cleanUp?.(worker).catch(() => {})
      await worker?.stop()
    })
    const runningWorker = (): WorkerHandle<Remote> => {
      if (isClosed) throw new WharfError('cancelled', 'Cancelled.')
      if (!worker?.isRunning()) worker = startWorker<Remote>(name, {}, { workerData: { home: engine.home } })
      return worker
    }
    const notify: Thread<Remote>['notify'] = (method, ...args) => worker?.notify(method, ...args)
    return { runningWorker, notify }
  })
  return (engine, signal) => {
    // Not left to `call`: the engine may close while a caller still awaits its arguments.
    const { runningWorker, notify } = sourceOf(engine)
    return {
      notify,
      async call(method, ...args): Promise<Awaited<ReturnType<Remote[typeof method]>>> {
        for (;;) {
          signal?.throwIfAborted()
          const worker = runningWorker()
          const stop = (): void => void worker.stop()
          signal?.addEventListener('abort', stop)
          try {
            return await worker.call(method, ...args)
          } catch (thrown) {
            const wasStopped = isErrorOfKind(thrown, 'cancelled') && !worker.isRunning()
            if (!wasStopped) throw thrown
          } finally {
            signal?.removeEventListener('abort', stop)
          }
        }
      },
    }
  }
}
