import { fold } from '../../inference/summary/fold'
import type { Summary } from '../../inference/summary/summary'
import type { Batch, ParsedBatch } from '../../traffic/read/batch'
import { parseInParts } from '../../traffic/read/parse-batch'

export type BatchReport = Omit<ParsedBatch, 'exchanges'>

/** Few enough that a body is still in the processor's cache when it is folded, and dies young. */
const ENTRIES_AT_ONCE = 8

export async function foldBatch(summary: Summary, batch: Batch): Promise<BatchReport> {
  const report: BatchReport = { skipped: [], warnings: [] }
  for (const part of partsOf(batch)) {
    for await (const { exchanges, skipped, warnings } of parseInParts(part)) {
      for (const exchange of exchanges) fold(summary, exchange)
      report.skipped.push(...skipped)
      report.warnings.push(...warnings)
    }
  }
  return report
}

function partsOf(batch: Batch): Batch[] {
  if (!('bytes' in batch)) return [batch]
  return Array.from({ length: Math.ceil(batch.spans.length / ENTRIES_AT_ONCE) }, (_, index) => {
    const start = index * ENTRIES_AT_ONCE
    return {
      ...batch,
      spans: batch.spans.slice(start, start + ENTRIES_AT_ONCE),
      firstEntry: batch.firstEntry + start,
    }
  })
}
