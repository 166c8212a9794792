import { availableParallelism } from 'node:os'
import type { Entry } from '../../../shared/storage'
import { startWorker, type WorkerHandle } from '../../base/workers'
import { LocalBackend } from '../../storage/backends/local/local-backend'
import type { Storage } from '../../storage/storage'
import { compareBatch } from './compare-batch'
import { readPlainFolder } from './read-folder'
import type { ReadWorker } from './sync-read.worker'

/** With fewer files, the work is done before a thread has started. */
const FILES_BEFORE_THREADS = 1000
const MOST_THREADS = 3
/** Enough that a thread does not run dry while this one does a share of its own. */
const MOST_WAITING_CALLS = 8

interface Thread {
  worker: WorkerHandle<ReadWorker>
  /** Infinite until it has started, and after it has failed. */
  waitingCalls: number
}

/** Reads local folders and files: on this thread, and once there turn out to be many, on others too. */
export class LocalReaders {
  readonly #threads: Thread[] = []
  #files = 0

  /** Gives nothing where the storage's own listing is needed. */
  async listFolder(storage: Storage, prefix: string, namesOnly: boolean): Promise<Entry[] | undefined> {
    // Another backend may have local paths and yet list them in a way of its own.
    if (!(storage.backend instanceof LocalBackend)) return undefined
    const args = [storage.localPath(prefix)!, prefix, namesOnly] as const
    const entries = await this.#share(
      () => readPlainFolder(...args),
      (worker) => worker.call('readPlainFolder', ...args),
    )
    this.#count(entries?.length ?? 0, availableParallelism() - 1)
    return entries
  }

  compare(...args: Parameters<typeof compareBatch>): Promise<ReturnType<typeof compareBatch>> {
    // One thread more than for listing, since content is seldom cached and each waits for the disk.
    this.#count(args[0].length, availableParallelism())
    return this.#share(
      () => compareBatch(...args),
      (worker) => worker.call('compareBatch', ...args),
    )
  }

  async close(): Promise<void> {
    await Promise.all(this.#threads.splice(0).map(({ worker }) => worker.stop()))
  }

  async #share<Result>(
    here: () => Result,
    there: (worker: Thread['worker']) => Promise<Result>,
  ): Promise<Result> {
    const fewest = Math.min(...this.#threads.map(({ waitingCalls }) => waitingCalls))
    if (fewest >= MOST_WAITING_CALLS) return here()
    const thread = this.#threads.find(({ waitingCalls }) => waitingCalls === fewest)!
    thread.waitingCalls++
    try {
      return await there(thread.worker)
    } catch {
      thread.waitingCalls = Infinity
      return here()
    } finally {
      thread.waitingCalls--
    }
  }

  #count(files: number, threads: number): void {
    this.#files += files
    while (this.#files >= FILES_BEFORE_THREADS && this.#threads.length < Math.min(threads, MOST_THREADS)) {
      const thread = { worker: startWorker<ReadWorker>('sync-read'), waitingCalls: Infinity }
      this.#threads.push(thread)
      // One that never starts only leaves more for this thread to do.
      thread.worker.call('hasStarted').then(
        () => (thread.waitingCalls = 0),
        () => {},
      )
    }
  }
}
