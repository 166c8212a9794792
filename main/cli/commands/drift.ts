import { InvalidArgumentError, Option, type Command } from 'commander'
import {
  causesAsText,
  describeCoverage,
  driftCaveats,
  driftVerdict,
  idsInIgnoreFile,
  percentOf,
} from '../../../shared/drift-text'
import { WharfError } from '../../../shared/errors'
import { inertLine } from '../../../shared/inert-line'
import { DRIFT_KINDS, type DriftKind, type DriftReport } from '../../../shared/review'
import { wharfVersion } from '../../base/paths'
import { collect, integerBetween } from '../options'
import { refuseOverwritingInput } from '../../workflows/write-output'
import {
  inputOptions,
  refuseTwoStandardInputs,
  withFetchRemote,
  writeResult,
  type SpecFlags,
} from '../specs/flags'
import { projectOf } from '../project-options'
import { printNote } from '../terminal'
import { checkSource, withSourceOptions, withTraffic, type SourceFlags } from '../traffic/source'

const FORMATS = ['text', 'json', 'markdown', 'junit', 'sarif'] as const

interface Flags extends SpecFlags, SourceFlags {
  host?: string[]
  ignore?: string
  ignoreKind?: DriftKind[]
  ignorePath?: string[]
  ignoreParameter?: string[]
  format: (typeof FORMATS)[number]
  minCoverage?: number
  verbose?: boolean
  json?: boolean
  output?: string
}

export function register(program: Command): void {
  withFetchRemote(withSourceOptions(program.command('drift')))
    .description('Find where traffic departs from an OpenAPI description. Exits with 1 if it does.')
    .argument('[spec]', 'an OpenAPI file (default: that of the project file)')
    .option('--host <pattern>', 'check only these hosts; * stands for anything (repeatable)', collect)
    .option('--ignore <location>', 'a file of findings to pass over: one id at the start of each line')
    .option('--ignore-kind <kind>', `pass over a kind: ${DRIFT_KINDS.join(', ')} (repeatable)`, collectKind)
    .option('--ignore-path <pattern>', 'pass over these paths, such as /internal/** (repeatable)', collect)
    .option('--ignore-parameter <name>', 'pass over a parameter or header (repeatable)', collect)
    .option(
      '--min-coverage <percent>',
      'also fail if fewer operations than this were seen',
      integerBetween(0, 100),
    )
    .option('-v, --verbose', 'also list the operations that the traffic did not reach')
    .addOption(
      new Option('-f, --format <format>', 'how to write the result').choices(FORMATS).default('text'),
    )
    .option('--json', 'the same as --format json')
    .option('-o, --output <location>', 'where to write it (default: standard output)')
    .action(drift)
}

function collectKind(text: string, earlier?: string[]): string[] {
  if (!DRIFT_KINDS.includes(text as DriftKind))
    throw new InvalidArgumentError(`It must be one of ${DRIFT_KINDS.join(', ')}.`)
  return collect(text, earlier)
}

async function drift(given: string | undefined, flags: Flags): Promise<void> {
  const { input = [], session, host, minCoverage = 0 } = flags
  checkSource(flags)
  const location = given ?? (await projectOf(flags)).spec
  if (location === undefined) throw new WharfError('usage', 'Name the spec, or set "spec" in wharf.yaml.')
  refuseTwoStandardInputs([location, ...input, flags.ignore ?? ''])
  refuseOverwritingInput(flags.output, [
    location,
    ...input,
    ...(flags.ignore === undefined ? [] : [flags.ignore]),
  ])
  const [{ openWholeSpec, readSpecText }, { checkDrift, ignoreRulesOf, joinIgnoreRules }] = await Promise.all(
    [import('../../workflows/open-spec'), import('../../workflows/drift')],
  )
  const ignoredIds = flags.ignore === undefined ? [] : idsInIgnoreFile(await readSpecText(flags.ignore))
  const { document, files, locate } = await openWholeSpec({ location }, inputOptions(flags))
  refuseOverwritingInput(flags.output, files)
  const report = await withTraffic(flags, {}, async (traffic) => {
    const check = await checkDrift(document, traffic, {
      hosts: host,
      locate,
      ignore: joinIgnoreRules(ignoreRulesOf(traffic), {
        findings: ignoredIds,
        kinds: flags.ignoreKind,
        paths: flags.ignorePath,
        parameters: flags.ignoreParameter,
      }),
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
  const isThin = percentOf(report.coverage.operations) < minCoverage
  const failures = isThin ? [`That is below the coverage of ${minCoverage}% that was asked for.`] : []
  await writeResult(await formatted(report, failures, flags), flags.output)
  for (const failure of failures) printNote(failure)
  if (report.findings.length > 0 || report.unlisted > 0 || isThin) process.exitCode = 1
}

async function formatted(
  report: DriftReport,
  failures: string[],
  { json, format, verbose }: Flags,
): Promise<string | object> {
  if (json || format === 'json') return report
  if (format === 'text') return reportText(report, verbose)
  const { driftAsJunit, driftAsMarkdown, driftAsSarif } = await import('../../openapi/drift/ci-reports')
  if (format === 'sarif') return driftAsSarif(report, failures, wharfVersion())
  return (format === 'junit' ? driftAsJunit : driftAsMarkdown)(report, failures)
}

function reportText(report: DriftReport, verbose: boolean | undefined): string {
  const unseen = verbose ? report.coverage.details.filter((detail) => detail.exchanges === 0) : []
  return [
    causesAsText(report),
    unseen.length > 0 &&
      ['Not in the traffic', ...unseen.map(({ operation }) => `  ${inertLine(operation)}`)].join('\n'),
    `${driftVerdict(report)}\n${describeCoverage(report.coverage)}`,
  ]
    .filter(Boolean)
    .join('\n\n')
}
