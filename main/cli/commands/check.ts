import type { Command } from 'commander'
import { formatCount, plural } from '../../../shared/format'
import { check, type CheckReport } from '../../sync/check'
import { addCompareFlags, compareOptionsOf, type CompareFlags } from '../sync/flags'
import { printProgress } from '../sync/progress'
import { interruptSignal, print, printError, printJson, printWarning } from '../terminal'

const FINDINGS = [
  ['differ', 'differs'],
  ['sourceOnly', 'only in source'],
  ['destinationOnly', 'only in destination'],
] as const

export function register(program: Command): void {
  const command = program
    .command('check')
    .description('Compare two locations, and exit with 1 if they differ.')
    .argument('<source>')
    .argument('<destination>')
    .option('-n, --dry-run', 'makes no difference: a check never writes')
  addCompareFlags(command).action(async (source: string, destination: string, flags: CompareFlags) => {
    const options = { ...compareOptionsOf(flags), signal: interruptSignal(), onProgress: printProgress }
    const report = await check(source, destination, options)
    for (const { message } of report.warnings) printWarning(message)
    for (const { message } of report.failures) printError(message)
    if (flags.json) printJson(report)
    else printReport(report, flags)
    if (!report.ok) process.exitCode = 1
  })
}

function printReport(report: CheckReport, { sizeOnly }: CompareFlags): void {
  const { match, unverified, failures } = report
  const basis = sizeOnly ? 'size' : 'size and time'
  const doubt =
    unverified > 0
      ? ` (${formatCount(unverified)} unverified: by ${basis} alone; --checksum compares content)`
      : ''
  const parts = [`${plural(match.length, 'file matches', 'files match')}${doubt}`]
  for (const [finding, label] of FINDINGS) {
    const paths = report[finding]
    for (const path of paths) print(`${label}: ${path}`)
    if (paths.length > 0) parts.push(plural(paths.length, label, label.replace('differs', 'differ')))
  }
  if (failures.length > 0) parts.push(`${formatCount(failures.length)} could not be compared`)
  print(`${parts.join('; ')}.`)
}
