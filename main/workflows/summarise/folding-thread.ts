import { availableParallelism } from 'node:os'
import { MessageChannel, type MessagePort } from 'node:worker_threads'
import type { Correction } from '../../../shared/endpoints'
import { startWorker, type WorkerHandle } from '../../base/workers'
import { merge, type Summary } from '../../inference/summary/summary'
import { transferListOf, type Batch } from '../../traffic/read/batch'
import type { BatchReport } from './fold-batch'
import type { FoldWorker } from './fold.worker'

/** Enough that the thread never waits while its parent folds a batch of its own. */
const QUEUED_BATCHES = 4

/** A second thread, which folds the batches that it has time for into a summary of its own. */
export class FoldingThread {
  #worker: WorkerHandle<FoldWorker> | undefined
  #batches: MessagePort | undefined
  readonly #queued = new Set<Promise<BatchReport>>()
  #summary: Promise<Summary> | undefined

  constructor(
    private readonly corrections: readonly Correction[],
    private readonly secrets: readonly string[],
  ) {}

  start(): void {
    if (this.#worker || availableParallelism() < 2) return
    const { port1, port2: batches } = new MessageChannel()
    this.#batches = port1
    this.#worker = startWorker<FoldWorker>(
      'fold',
      {},
      {
        workerData: { batches, corrections: this.corrections, secrets: this.secrets },
        transferList: [batches],
      },
    )
  }

  /** Gives nothing when the caller had better fold the batch itself. */
  offer(batch: Batch): Promise<BatchReport> | undefined {
    if (!this.#worker || this.#summary || this.#queued.size >= QUEUED_BATCHES || !('bytes' in batch))
      return undefined
    this.#batches!.postMessage(batch, transferListOf(batch))
    const report: Promise<BatchReport> = this.#worker
      .call('foldNext')
      .finally(() => this.#queued.delete(report))
    this.#queued.add(report)
    return report
  }

  /** Takes no more batches. Called a little before the end, it lets the summary travel while the caller still folds. */
  windDown(): void {
    const worker = this.#worker
    if (!worker || this.#summary) return
    this.#summary = Promise.all(this.#queued).then(() => worker.call('summary'))
    // A failure is met in `mergeInto`, or not at all if reading fails first.
    this.#summary.catch(() => {})
  }

  async mergeInto(summary: Summary): Promise<void> {
    this.windDown()
    if (this.#summary) merge(summary, await this.#summary)
  }

  async stop(): Promise<void> {
    this.#batches?.close()
    await this.#worker?.stop()
  }
}
