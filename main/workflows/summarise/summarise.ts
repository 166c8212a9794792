import { statSync } from 'node:fs'
import type { FileOutcome } from '../../../shared/calls/imports'
import type { Correction } from '../../../shared/endpoints'
import type { ApiMetadata } from '../../../shared/exchange'
import { createSummary, keepLiterals, nameSecrets, type Summary } from '../../inference/summary/summary'
import type { Input } from '../../traffic/read/input-files'
import { Overlap } from '../../traffic/read/overlap'
import { readBatches } from '../../traffic/read/read-inputs'
import type { ReadOptions } from '../../traffic/read/read-options'
import { foldBatch, type BatchReport } from './fold-batch'
import { FoldingThread } from './folding-thread'

export interface Summarised {
  summary: Summary
  metadata: ApiMetadata
}

export interface SummariseOptions extends Omit<
  ReadOptions,
  'guessBoundaries' | 'onMetadata' | 'skipOverlap'
> {
  /** The literals that these name are kept apart from their siblings, however many those are. */
  corrections?: readonly Correction[]
  /** More names that hold secrets. */
  secrets?: readonly string[]
}

/** A second thread pays for its start, and for merging, only from about here. */
const BYTES_WORTH_A_THREAD = 24_000_000
/** Folding these takes about as long as the second thread needs to finish and hand over. */
const LAST_BYTES = 6_000_000

/**
 * Reads traffic files and folds them into one summary, on two threads when they are large.
 * An exchange that several files hold counts once.
 * Warnings, skipped entries and the outcomes of files are reported when reading has ended.
 */
export async function summarise(
  inputs: readonly Input[],
  options: SummariseOptions = {},
): Promise<Summarised> {
  const quick = inputs.every(canBeReadTwice) ? await read(inputs, options, true) : undefined
  return quick ?? (await read(inputs, options, false))!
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

/** `isQuick` guesses where entries end, and that no files overlap. It gives nothing if a guess may have been wrong. */
async function read(
  inputs: readonly Input[],
  options: SummariseOptions,
  isQuick: boolean,
): Promise<Summarised | undefined> {
  const { corrections = [], secrets = [] } = options
  const summary = keepLiterals(nameSecrets(createSummary(), secrets), corrections)
  const thread = new FoldingThread(corrections, secrets)
  const notes = new Notes()
  const overlap = isQuick ? undefined : new Overlap()
  let metadata: ApiMetadata = {}
  let bytes = 0
  try {
    const batches = readBatches(inputs, {
      ...options,
      guessBoundaries: isQuick,
      onWarning: (message) => notes.add({ warnings: [message], skipped: [], roughFingerprints: [] }),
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
      const mayHandOver = isQuick || batch.fileNumber === undefined
      notes.add(
        (mayHandOver && thread.offer(batch)) || (await foldBatch(summary, batch, overlap)),
        batch.fileNumber,
      )
      if (isQuick && notes.hasDoubt) return undefined
    }
    await notes.complete()
    if (isQuick && notes.hasDoubt) return undefined
    await thread.mergeInto(summary)
    notes.report(options)
    return { summary, metadata }
  } finally {
    void thread.stop()
  }
}

/** What there is to tell about a reading, kept in the order of the input whichever thread found it. */
class Notes {
  readonly files: FileOutcome[] = []
  /** An entry did not parse, or two files may share one. */
  hasDoubt = false
  readonly #skipped: string[] = []
  readonly #warnings = new Set<string>()
  readonly #overlap = new Overlap()
  #taken: Promise<void> = Promise.resolve()

  add(report: BatchReport | Promise<BatchReport>, fileNumber: number = 0): void {
    this.#taken = Promise.all([report, this.#taken]).then(([ready]) => this.#take(ready, fileNumber))
    // A failure is met in `complete`, or not at all if reading fails first.
    this.#taken.catch(() => {})
  }

  complete(): Promise<void> {
    return this.#taken
  }

  report({ onFile, onSkip, onWarning }: ReadOptions): void {
    for (const outcome of this.files) onFile?.(outcome)
    for (const message of this.#skipped) onSkip?.(message)
    for (const message of this.#warnings) onWarning?.(message)
  }

  #take({ skipped, warnings, roughFingerprints }: BatchReport, fileNumber: number): void {
    for (const message of skipped) this.#skipped.push(message)
    for (const message of warnings) this.#warnings.add(message)
    this.hasDoubt ||=
      skipped.length > 0 || !roughFingerprints.every((each) => this.#overlap.isNew(each, fileNumber))
  }
}
