import { receiveMessageOnPort, workerData } from 'node:worker_threads'
import { serveParent } from '../../base/workers'
import { createSummary, keepLiterals, nameSecrets, type Summary } from '../../inference/summary/summary'
import { foldBatch, type BatchReport } from './fold-batch'

export interface FoldWorker {
  /** Folds the next batch on `workerData.batches`, a port that can take it without a copy. */
  foldNext(): Promise<BatchReport>
  summary(): Summary
}

const summary = keepLiterals(nameSecrets(createSummary(), workerData.secrets), workerData.corrections)

serveParent({
  foldNext: () => foldBatch(summary, receiveMessageOnPort(workerData.batches)!.message),
  summary: () => summary,
} satisfies FoldWorker)
