import { setImmediate as nextTurn } from 'node:timers/promises'
import type { BulkCompareOptions, BulkCompareResult, FilePair } from '../../bulk'
import { forEachParallel } from '../../parallel'
import { BatchComparer } from './batch-comparer'
import { MAX_COMPARED_BYTES } from './compare-batch'

const FILES_PER_BATCH = 50
const PARALLEL_BATCHES = 20

/** Compares the small files among `pairs` in batches. Both roots are paths that end in a separator. */
export async function compareSmallFiles(
  root: string,
  otherRoot: string,
  pairs: readonly FilePair[],
  { hashes, signal, onBatch }: BulkCompareOptions,
): Promise<void> {
  const small = [...pairs.keys()].filter((index) => pairs[index]!.size <= MAX_COMPARED_BYTES)
  const batches: number[][] = []
  for (let start = 0; start < small.length; start += FILES_PER_BATCH)
    batches.push(small.slice(start, start + FILES_PER_BATCH))
  const comparer = new BatchComparer(small.length)
  await forEachParallel(batches, PARALLEL_BATCHES, async (batch) => {
    signal?.throwIfAborted()
    const paths = batch.map((index): [string, string] => [
      root + pairs[index]!.key,
      otherRoot + pairs[index]!.otherKey,
    ])
    const compared: BulkCompareResult[] = []
    for (const [at, answer] of (await comparer.compare(paths, hashes)).entries()) {
      const md5 = typeof answer === 'string' ? answer : undefined
      if (answer !== undefined) compared.push({ index: batch[at]!, isEqual: answer !== false, md5 })
    }
    onBatch(compared)
    await nextTurn()
  }).finally(() => comparer.close())
}
