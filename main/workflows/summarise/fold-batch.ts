import { fold } from '../../inference/summary/fold'
import type { Summary } from '../../inference/summary/summary'
import type { Batch, ParsedBatch } from '../../traffic/read/batch'
import { roughFingerprintOf, type Overlap } from '../../traffic/read/overlap'
import { parseInParts } from '../../traffic/read/parse-batch'

export interface BatchReport extends Omit<ParsedBatch, 'exchanges'> {
  /** Of the exchanges of one file among several, where they were folded without a check for overlap. */
  roughFingerprints: number[]
}

/** Few enough that a body is still in the processor's cache when it is folded, and dies young. */
const ENTRIES_AT_ONCE = 8

export async function foldBatch(summary: Summary, batch: Batch, overlap?: Overlap): Promise<BatchReport> {
  const report: BatchReport = { skipped: [], warnings: [], roughFingerprints: [] }
  for (const part of partsOf(batch)) {
    for await (const { exchanges, skipped, warnings } of parseInParts(part)) {
      for (const exchange of overlap?.newAmong(exchanges, batch.fileNumber) ?? exchanges)
        fold(summary, exchange)
      if (!overlap && batch.fileNumber !== undefined)
        for (const exchange of exchanges) report.roughFingerprints.push(roughFingerprintOf(exchange))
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
