import { availableParallelism } from 'node:os'
import { startWorker, type WorkerHandle } from '../../../base/workers'
import { compareBatch } from './compare-batch'
import type { CompareWorker } from './local-compare.worker'

/** With fewer files, the work is done before a thread has started. */
const MIN_FILES = 2000
const MAX_THREADS = 3
/** Enough queued calls to keep a worker busy while the main thread compares a batch itself. */
const MAX_WAITING_CALLS = 8

interface Thread {
  worker: WorkerHandle<CompareWorker>
  /** Infinite until it has started, and after it has failed. */
  waitingCalls: number
}

/** Spreads the comparison of many local files over this thread and workers, so that disk waits overlap. */
export class BatchComparer {
  readonly #threads: Thread[]

  constructor(fileCount: number) {
    const length = fileCount < MIN_FILES ? 0 : Math.min(availableParallelism(), MAX_THREADS)
    this.#threads = Array.from({ length }, startThread)
  }

  async compare(...args: Parameters<typeof compareBatch>): Promise<ReturnType<typeof compareBatch>> {
    const fewest = Math.min(...this.#threads.map(({ waitingCalls }) => waitingCalls))
    if (fewest >= MAX_WAITING_CALLS) return compareBatch(...args)
    const thread = this.#threads.find(({ waitingCalls }) => waitingCalls === fewest)!
    thread.waitingCalls++
    try {
      return await thread.worker.call('compareBatch', ...args)
    } catch {
      thread.waitingCalls = Infinity
      return compareBatch(...args)
    } finally {
      thread.waitingCalls--
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.#threads.map(({ worker }) => worker.stop()))
  }
}

function startThread(): Thread {
  const thread = { worker: startWorker<CompareWorker>('local-compare'), waitingCalls: Infinity }
  // If a worker fails to start, this thread does its share.
  thread.worker.call('hasStarted').then(
    () => (thread.waitingCalls = 0),
    () => {},
  )
  return thread
}
