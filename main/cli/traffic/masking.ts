import { describeMasking, type MaskingReport } from '../../../shared/secrets/report'
import { printNote, printWarning } from '../terminal'

export function printMasking(report: MaskingReport): void {
  printNote(describeMasking(report))
  for (const warning of report.warnings) printWarning(warning)
}
