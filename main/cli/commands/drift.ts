import type { Command } from 'commander'
import {
  describeCoverage,
  describeFinding,
  driftCaveats,
  idsInIgnoreFile,
  percentOf,
} from '../../../shared/drift-text'
import { WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { inertLine } from '../../../shared/inert-line'
import type { DriftFinding, DriftReport } from '../../../shared/review'
import type { DriftCheck } from '../../openapi/drift/drift'
import { collect, integerBetween } from '../options'
import { refuseOverwritingInput } from '../../workflows/overwrite-guard'
import {
  inputOptions,
  refuseTwoStandardInputs,
  withFetchRemote,
  writeResult,
  type SpecFlags,
} from '../specs/flags'
import { printNote } from '../terminal'
import { ReadingReport } from '../traffic/reading'

interface Flags extends SpecFlags {
  input?: string[]
  session?: string
  host?: string[]
  ignore?: string
  minCoverage?: number
  verbose?: boolean
  json?: boolean
  output?: string
}

export function register(program: Command): void {
  withFetchRemote(program.command('drift'))
    .description('Find where traffic departs from an OpenAPI description. Exits with 1 if it does.')
    .argument('<spec>', 'an OpenAPI file')
    .option(
      '-i, --input <location>',
      'traffic: a file or folder, or - for standard input (repeatable)',
      collect,
    )
    .option('--session <id or name>', 'the traffic of a capture session')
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
  if (input.length > 0 === (session !== undefined))
    throw new WharfError('usage', 'Name the traffic with either -i or --session.')
  refuseTwoStandardInputs([location, ...input, flags.ignore ?? ''])
  refuseOverwritingInput(flags.output, [
    location,
    ...input,
    ...(flags.ignore === undefined ? [] : [flags.ignore]),
  ])
  const [{ readInput }, { readSpecText }, { DriftCheck }, { hostMatcher }] = await Promise.all([
    import('../../workflows/spec-input'),
    import('../../workflows/open-spec'),
    import('../../openapi/drift/drift'),
    import('../../traffic/selection'),
  ])
  const ignoredIds = new Set(
    flags.ignore === undefined ? [] : idsInIgnoreFile(await readSpecText(flags.ignore)),
  )
  const { document, files } = await readInput({ location }, inputOptions(flags))
  refuseOverwritingInput(flags.output, files)
  const check = new DriftCheck(document, { isOwnHost: host && hostMatcher(host) })
  await (session === undefined ? addFiles(check, input) : addSession(check, session))

  const whole = check.report()
  for (const caveat of driftCaveats(whole)) printNote(caveat)
  // Passing for want of traffic would hide a broken recording.
  if (whole.exchanges.checked === 0)
    throw new WharfError(
      'bad-input',
      `There is no exchange to check${host ? ` for ${host.join(' or ')}` : ''} in ${session ?? input.join(', ')}.`,
    )
  const findings = whole.findings.filter(({ id }) => !ignoredIds.has(id))
  const report = { ...whole, findings, ignored: whole.findings.length - findings.length }
  await writeResult(flags.json ? report : reportText(report, flags), flags.output)
  const isThin = percentOf(report.coverage.operations) < minCoverage
  if (isThin) printNote(`That is below the coverage of ${minCoverage}% that was asked for.`)
  if (findings.length > 0 || report.unlisted > 0 || isThin) process.exitCode = 1
}

async function addFiles(check: DriftCheck, inputs: string[]): Promise<void> {
  const { readExchanges } = await import('../../traffic/read/read-inputs')
  const reading = new ReadingReport()
  for await (const batch of readExchanges(inputs, reading.options))
    for (const exchange of batch) check.add(exchange)
  reading.printUnlisted()
}

async function addSession(check: DriftCheck, id: string): Promise<void> {
  const [{ wharfHome }, { withDatabase }, { findSession }, { sessionExchanges }] = await Promise.all([
    import('../../base/paths'),
    import('../../base/with-database'),
    import('../../sessions/store/find-session'),
    import('../../sessions/store/exchanges'),
  ])
  await withDatabase(wharfHome(), (database) => {
    const session = findSession(database, { id })
    if (session.exchangeCount === 0)
      throw new WharfError('bad-input', `The session "${session.name}" has kept no exchanges to check.`)
    for (const batch of sessionExchanges(database, session.id))
      for (const { exchange, seq } of batch) check.add(exchange, seq)
  })
}

function reportText(
  { findings, ignored, exchanges, coverage }: DriftReport & { ignored: number },
  { verbose }: Flags,
): string {
  const lines = findings.flatMap((finding, index) => [
    ...(finding.operation === findings[index - 1]?.operation ? [] : [inertLine(finding.operation)]),
    ...findingLines(finding),
  ])
  const unseen = verbose ? coverage.details.filter((detail) => detail.exchanges === 0) : []
  const verdict = findings.length > 0 ? plural(findings.length, 'finding') : 'No drift'
  return [
    lines,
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

function findingLines(finding: DriftFinding): string[] {
  const [first] = finding.evidence
  const example =
    first && `, such as ${first.value === undefined ? '' : `${first.value} in `}${first.method} ${first.url}`
  return [
    `  ${finding.id}  ${describeFinding(finding)}`,
    `${' '.repeat(16)}${plural(finding.count, 'exchange')}${inertLine(example ?? '')}`,
  ]
}
