import { availableParallelism } from 'node:os'
import { startWorker, type WorkerHandle } from '../../../base/workers'
import { compareBatch } from './compare-batch'
import type { CompareWorker } from './local-compare.worker'

/** With fewer files, the work is done before a thread has started. */
const FEWEST_FILES = 2000
const MOST_THREADS = 3
/** Enough that a thread does not run dry while this one does a share of its own. */
const MOST_WAITING_CALLS = 8

interface Thread {
  worker: WorkerHandle<CompareWorker>
  /** Infinite until it has started, and after it has failed. */
  waitingCalls: number
}

/** Shares the comparing of many local files between this thread and others, so that no wait for the disk is idle. */
export class BatchComparer {
  readonly #threads: Thread[]

  constructor(fileCount: number) {
    const length = fileCount < FEWEST_FILES ? 0 : Math.min(availableParallelism(), MOST_THREADS)
    this.#threads = Array.from({ length }, startThread)
  }

  async compare(...args: Parameters<typeof compareBatch>): Promise<ReturnType<typeof compareBatch>> {
    const fewest = Math.min(...this.#threads.map(({ waitingCalls }) => waitingCalls))
    if (fewest >= MOST_WAITING_CALLS) return compareBatch(...args)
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
  // One that never starts only leaves more for this thread to do.
  thread.worker.call('hasStarted').then(
    () => (thread.waitingCalls = 0),
    () => {},
  )
  return thread
}
