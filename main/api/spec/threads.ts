// Two threads, so that completion and errors never wait for a merge.
import { isErrorOfKind } from '../../../shared/errors'
import type { Methods } from '../../base/rpc'
import { startWorker, type WorkerHandle } from '../../base/workers'
import { perEngine, type EngineContext } from '../context'
import type { ReadingWorker } from './spec-reading.worker'
import type { WritingWorker } from './spec-writing.worker'

type Thread<Remote extends Methods<Remote>> = Pick<WorkerHandle<Remote>, 'call'>

export const readingThread = threadOf<ReadingWorker>('spec-reading')
export const writingThread = threadOf<WritingWorker>('spec-writing')

/**
 * One that has died, as from running out of memory on one description, is replaced at the next call.
 * `signal` stops the thread in mid-call. The calls of others, which change nothing, are then made again.
 */
function threadOf<Remote extends Methods<Remote>>(
  name: string,
): (engine: EngineContext, signal?: AbortSignal) => Thread<Remote> {
  const slotOf = perEngine((engine) => {
    const slot: { worker?: WorkerHandle<Remote> } = {}
    engine.onClose(() => slot.worker?.stop())
    return slot
  })
  return (engine, signal) => ({
    async call(method, ...args): Promise<Awaited<ReturnType<Remote[typeof method]>>> {
      const slot = slotOf(engine)
      for (;;) {
        signal?.throwIfAborted()
        const used = (slot.worker ??= startWorker<Remote>(name, {}, { workerData: { home: engine.home } }))
        const retire = (): void => {
          if (slot.worker === used) slot.worker = undefined
          void used.stop()
        }
        signal?.addEventListener('abort', retire)
        try {
          return await used.call(method, ...args)
        } catch (thrown) {
          if (isErrorOfKind(thrown, 'cancelled') && slot.worker !== used) continue
          if (isErrorOfKind(thrown, 'internal') && String(thrown).includes('thread stopped')) retire()
          throw thrown
        } finally {
          signal?.removeEventListener('abort', retire)
        }
      }
    },
  })
}
