import { statSync } from 'node:fs'
import type { FileOutcome } from '../../../shared/calls/imports'
import type { ApiMetadata } from '../../../shared/exchange'
import { createSummary, type Summary } from '../../inference/summary/summary'
import type { Input } from '../../traffic/read/input-files'
import { readBatches } from '../../traffic/read/read-inputs'
import type { ReadOptions } from '../../traffic/read/read-options'
import { foldBatch, type BatchReport } from './fold-batch'
import { FoldingThread } from './folding-thread'

export interface Summarised {
  summary: Summary
  metadata: ApiMetadata
}

export type SummariseOptions = Omit<ReadOptions, 'guessBoundaries' | 'onMetadata'>

/** A second thread pays for its start, and for merging, only from about here. */
const BYTES_WORTH_A_THREAD = 24_000_000
/** Folding these takes about as long as the second thread needs to finish and hand over. */
const LAST_BYTES = 6_000_000

/**
 * Reads traffic files and folds them into one summary, on two threads when they are large.
 * Warnings, skipped entries and the outcomes of files are reported when reading has ended.
 */
export async function summarise(
  inputs: readonly Input[],
  options: SummariseOptions = {},
): Promise<Summarised> {
  const guessed = inputs.every(canBeReadTwice) ? await read(inputs, options, true) : undefined
  return guessed ?? (await read(inputs, options, false))!
}

function canBeReadTwice(input: Input): boolean {
  if (typeof input !== 'string' || input === '-') return false
  try {
    const stats = statSync(input)
    return stats.isFile() || stats.isDirectory()
  } catch {
    return false
  }
}

/** Gives nothing when boundaries were guessed and an entry did not parse, since the guess may be to blame. */
async function read(
  inputs: readonly Input[],
  options: SummariseOptions,
  guessBoundaries: boolean,
): Promise<Summarised | undefined> {
  const summary = createSummary()
  const thread = new FoldingThread()
  const notes = new Notes()
  let metadata: ApiMetadata = {}
  let bytes = 0
  try {
    const batches = readBatches(inputs, {
      ...options,
      guessBoundaries,
      onWarning: (message) => notes.add({ warnings: [message], skipped: [] }),
      onFile: (outcome) => notes.files.push(outcome),
      onMetadata: (found) => (metadata = { ...found, ...metadata }),
      onProgress(done, total) {
        if ((total ?? 0) >= BYTES_WORTH_A_THREAD) thread.start()
        if (total && total - done < Math.min(LAST_BYTES, total / 10)) thread.windDown()
        options.onProgress?.(done, total)
      },
    })
    for await (const batch of batches) {
      // The size of packed or piped input shows only as it is read.
      if ('bytes' in batch && (bytes += batch.bytes.length) >= BYTES_WORTH_A_THREAD) thread.start()
      notes.add(thread.offer(batch) ?? (await foldBatch(summary, batch)))
      if (guessBoundaries && notes.hasSkipped) return undefined
    }
    await notes.complete()
    if (guessBoundaries && notes.hasSkipped) return undefined
    await thread.mergeInto(summary)
    await notes.report(options)
    return { summary, metadata }
  } finally {
    void thread.stop()
  }
}

/** What there is to tell about a reading, kept in the order of the input whichever thread found it. */
class Notes {
  readonly files: FileOutcome[] = []
  hasSkipped = false
  readonly #reports: Promise<BatchReport>[] = []

  add(report: BatchReport | Promise<BatchReport>): void {
    const promise = Promise.resolve(report)
    // A failure is met in `complete`, or not at all if reading fails first.
    promise.then(
      ({ skipped }) => (this.hasSkipped ||= skipped.length > 0),
      () => {},
    )
    this.#reports.push(promise)
  }

  complete(): Promise<BatchReport[]> {
    return Promise.all(this.#reports)
  }

  async report({ onFile, onSkip, onWarning }: ReadOptions): Promise<void> {
    const reports = await this.complete()
    for (const outcome of this.files) onFile?.(outcome)
    for (const { skipped } of reports) for (const message of skipped) onSkip?.(message)
    for (const message of new Set(reports.flatMap(({ warnings }) => warnings))) onWarning?.(message)
  }
}
