import { availableParallelism } from 'node:os'
import { startWorker, type WorkerHandle } from '../../base/workers'
import type { SliceReaders } from '../store/matches'
import type { Slice, SliceRequest } from '../store/slices'
import type { SearchWorker } from './search.worker'

const THREADS = Math.min(availableParallelism(), 4)

/** Threads that search stored exchanges side by side. Each starts when it is first needed. */
export class SearchThreads implements SliceReaders {
  /** Each has its next slice waiting when it finishes one. */
  readonly capacity = 2 * THREADS
  readonly #home: string
  readonly #threads: { worker?: WorkerHandle<SearchWorker>; slices: number }[]

  constructor(home: string) {
    this.#home = home
    this.#threads = Array.from({ length: THREADS }, () => ({ slices: 0 }))
  }

  read(request: SliceRequest): Promise<Slice> {
    const thread = this.#threads.reduce((idlest, other) => (other.slices < idlest.slices ? other : idlest))
    if (!thread.worker?.isRunning())
      thread.worker = startWorker<SearchWorker>('search', {}, { workerData: { home: this.#home } })
    thread.slices++
    return thread.worker.call('read', request).finally(() => thread.slices--)
  }

  async close(): Promise<void> {
    for (const { worker } of this.#threads) {
      // A thread that has failed has nothing left to close.
      await worker?.call('close').catch(() => {})
      await worker?.stop()
    }
  }
}
