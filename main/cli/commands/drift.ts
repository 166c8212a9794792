import type { Command } from 'commander'
import {
  causesAsText,
  countFindings,
  describeCoverage,
  driftCaveats,
  idsInIgnoreFile,
  percentOf,
} from '../../../shared/drift-text'
import { WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { inertLine } from '../../../shared/inert-line'
import type { DriftReport } from '../../../shared/review'
import { collect, integerBetween } from '../options'
import { refuseOverwritingInput } from '../../workflows/write-output'
import {
  inputOptions,
  refuseTwoStandardInputs,
  withFetchRemote,
  writeResult,
  type SpecFlags,
} from '../specs/flags'
import { printNote } from '../terminal'
import { checkSource, withSourceOptions, withTraffic, type SourceFlags } from '../traffic/source'

interface Flags extends SpecFlags, SourceFlags {
  host?: string[]
  ignore?: string
  minCoverage?: number
  verbose?: boolean
  json?: boolean
  output?: string
}

export function register(program: Command): void {
  withFetchRemote(withSourceOptions(program.command('drift')))
    .description('Find where traffic departs from an OpenAPI description. Exits with 1 if it does.')
    .argument('<spec>', 'an OpenAPI file')
    .option('--host <pattern>', 'check only these hosts; * stands for anything (repeatable)', collect)
    .option('--ignore <location>', 'a file of findings to pass over: one id at the start of each line')
    .option(
      '--min-coverage <percent>',
      'also fail if fewer operations than this were seen',
      integerBetween(0, 100),
    )
    .option('-v, --verbose', 'also list the operations that the traffic did not reach')
    .option('--json', 'print the result as JSON')
    .option('-o, --output <location>', 'where to write it (default: standard output)')
    .action(drift)
}

async function drift(location: string, flags: Flags): Promise<void> {
  const { input = [], session, host, minCoverage = 0 } = flags
  checkSource(flags)
  refuseTwoStandardInputs([location, ...input, flags.ignore ?? ''])
  refuseOverwritingInput(flags.output, [
    location,
    ...input,
    ...(flags.ignore === undefined ? [] : [flags.ignore]),
  ])
  const [{ openWholeSpec, readSpecText }, { checkDrift }] = await Promise.all([
    import('../../workflows/open-spec'),
    import('../../workflows/drift'),
  ])
  const ignoredIds = flags.ignore === undefined ? [] : idsInIgnoreFile(await readSpecText(flags.ignore))
  const { document, files, locate } = await openWholeSpec({ location }, inputOptions(flags))
  refuseOverwritingInput(flags.output, files)
  const report = await withTraffic(flags, {}, async (traffic) => {
    const check = await checkDrift(document, traffic, {
      hosts: host,
      locate,
      ignore: { findings: ignoredIds },
    })
    refuseOverwritingInput(flags.output, traffic.files)
    return check.report()
  })
  for (const caveat of driftCaveats(report)) printNote(caveat)
  // Passing for want of traffic would hide a broken recording.
  if (report.exchanges.checked === 0)
    throw new WharfError(
      'bad-input',
      `There is no exchange to check${host ? ` for ${host.join(' or ')}` : ''} in ${session ?? input.join(', ')}.`,
    )
  await writeResult(flags.json ? report : reportText(report, flags), flags.output)
  const isThin = percentOf(report.coverage.operations) < minCoverage
  if (isThin) printNote(`That is below the coverage of ${minCoverage}% that was asked for.`)
  if (report.findings.length > 0 || report.unlisted > 0 || isThin) process.exitCode = 1
}

function reportText(report: DriftReport, { verbose }: Flags): string {
  const { findings, ignored, exchanges, coverage } = report
  const unseen = verbose ? coverage.details.filter((detail) => detail.exchanges === 0) : []
  const verdict = findings.length > 0 ? countFindings(report) : 'No drift'
  return [
    findings.length > 0 ? [causesAsText(report)] : [],
    unseen.length > 0
      ? ['Not in the traffic', ...unseen.map(({ operation }) => `  ${inertLine(operation)}`)]
      : [],
    [
      `${verdict} in ${plural(exchanges.checked, 'exchange')}${ignored > 0 ? ` (${ignored} ignored)` : ''}.`,
      describeCoverage(coverage),
    ],
  ]
    .filter((part) => part.length > 0)
    .map((part) => part.join('\n'))
    .join('\n\n')
}
