import { existsSync } from 'node:fs'
import { InvalidArgumentError, Option, type Command } from 'commander'
import type { Correction, HostInfo } from '../../../shared/endpoints'
import { toWharfError, WharfError } from '../../../shared/errors'
import { formatCount, plural } from '../../../shared/format'
import { parseAge } from '../../../shared/quantities'
import { summarise } from '../../workflows/summarise/summarise'
import { tuneCompilerForShortRun } from '../tune-compiler'
import { sum } from '../../inference/collections'
import type { ApiModel } from '../../inference/model'
import { resolve } from '../../inference/resolve'
import type { Summary } from '../../inference/summary/summary'
import { describeHiddenNoise, hostOf, visibilityOf } from '../../inference/visibility'
import { documentText, emit, type GeneratedDocument } from '../../openapi/generate'
import { validateDocument } from '../../openapi/validate/validate'
import { codecOfName, compress } from '../../storage/layers/compression'
import { writeLocation } from '../../storage/locations'
import { hostMatcher } from '../../traffic/selection'
import { collect } from '../options'
import { refuseOverwritingInput } from '../../workflows/overwrite-guard'
import { targetsOf, type Target, type TargetFlags } from '../specs/generate-targets'
import { parseVersion } from '../specs/version-option'
import { withSwitch } from '../switch-option'
import { clearProgress, interruptSignal, printError, printNote, printWarning } from '../terminal'
import { collectVariable, ReadingReport } from '../traffic/reading'

interface Flags extends TargetFlags {
  input: string[]
  title?: string
  description?: string
  apiVersion?: string
  server?: string[]
  host?: string[]
  includeErrors: boolean
  watch?: boolean
  debounce: number
  skipValidation?: boolean
  var?: Record<string, string>
  env?: string[]
  baseUrl?: string
}

const MOST_HOSTS_LISTED = 5

export function register(program: Command): void {
  const command = program
    .command('generate')
    .description('Write an OpenAPI description from HAR, Postman or IR files.')
    .argument('[inputs...]', 'the same as --input')
    .option('-i, --input <location>', 'a file or folder, or - for standard input (repeatable)', collect)
    .option('-o, --output <location>', 'where to write it (default: standard output)')
    .addOption(
      new Option('-v, --version <version>', 'OpenAPI 3.0, 3.1 or 3.2').argParser(parseVersion).default('3.1'),
    )
    .option('--versions <list>', 'several versions, such as 3.0,3.1, each in its own file', (list) =>
      list.split(',').map(parseVersion),
    )
    .option('--all-versions', 'every version, each in its own file')
    .addOption(
      new Option('-f, --format <format>', 'by default, as the output is named').choices([
        'auto',
        'yaml',
        'json',
      ]),
    )
    .option('--title <text>', 'the title (default: "Generated API", unless the input has one)')
    .option('--description <text>', 'the description')
    .option('--api-version <text>', 'the version of the API (default: "1.0.0")')
    .option('--server <url>', 'a server, in place of those in the traffic (repeatable)', collect)
    .option('--host <pattern>', 'describe only these hosts; * stands for anything (repeatable)', collect)
    .option('-w, --watch', 'write it again whenever the input changes')
    .addOption(
      new Option('--debounce <time>', 'how long the input must rest first')
        .argParser(parseDebounce)
        .default(500, '500ms'),
    )
    .option('--skip-validation', 'do not check the result')
    .option('--var <name=value>', 'set a Postman variable (repeatable)', collectVariable)
    .option('-e, --env <location>', 'a Postman environment or globals file (repeatable)', collect)
    .option('--base-url <url>', 'in place of the scheme and host of every Postman request')
  withSwitch(command, 'include-errors', 'describe 4xx and 5xx responses').action(
    (given: string[], flags: Partial<Flags>) =>
      run({ ...flags, input: [...(flags.input ?? []), ...given] } as Flags),
  )
}

function run(flags: Flags): Promise<void> {
  if (flags.input.length === 0)
    throw new WharfError('usage', 'Name an input with -i, or use -i - for standard input.')
  return (flags.watch ? watch : generate)(flags, targetsOf(flags), interruptSignal())
}

/** A bare number counts milliseconds. */
function parseDebounce(text: string): number {
  const milliseconds = parseAge(text) ?? parseAge(`${text}ms`)
  if (milliseconds === undefined) throw new InvalidArgumentError('It must be a time such as 500ms or 2s.')
  return milliseconds
}

async function generate(flags: Flags, targets: Target[], signal: AbortSignal): Promise<void> {
  if (!flags.watch) tuneCompilerForShortRun()
  const report = new ReadingReport()
  const filesRead: string[] = []
  const { summary, metadata } = await summarise([...flags.input, ...(flags.env ?? [])], {
    ...report.options,
    onFile(file) {
      if (file.state === 'read') filesRead.push(file.name)
      report.options.onFile?.(file)
    },
    postman: { variables: flags.var, baseUrl: flags.baseUrl },
    signal,
  })
  clearProgress()
  report.printUnlisted()
  for (const { location } of targets)
    refuseOverwritingInput(location, [...flags.input, ...(flags.env ?? []), ...filesRead])
  // An empty description must not take the place of a good one.
  if (summary.exchanges === 0 && report.skipped > 0)
    throw new WharfError('bad-input', 'No entry could be read, so nothing was written.')
  const corrections = flags.host && hideOtherHosts(summary, flags.host)
  const model = resolve(summary, { includeErrors: flags.includeErrors, corrections })
  if (!flags.host && model.hosts.length > 1) printNote(describeHosts(model.hosts))
  for (const message of model.warnings) printWarning(message)
  for (const { version, format, location } of targets) {
    const { title, description, apiVersion, server: servers } = flags
    const document = emit(model, {
      version,
      title,
      description,
      apiVersion,
      servers,
      metadata,
      onWarning: printWarning,
    })
    const text = documentText(document, format)
    if (location === undefined) process.stdout.write(text)
    else {
      const codec = codecOfName(location)
      await writeLocation(location, codec ? compress([Buffer.from(text)], codec) : text, { signal })
      printNote(`Wrote ${location}: ${describe(model)}`)
    }
    if (!flags.skipValidation) check(document)
  }
}

function hideOtherHosts(summary: Summary, patterns: readonly string[]): Correction[] {
  const isWanted = hostMatcher(patterns)
  const { hosts } = visibilityOf(summary, [])
  const others = hosts.filter(({ origin }) => !isWanted(hostOf(origin)))
  if (others.length === hosts.length)
    throw new WharfError('bad-input', `No API call is for ${patterns.join(' or ')}.`)
  return others.map(({ origin }) => ({ kind: 'host', origin, isShown: false }))
}

function describeHosts(hosts: readonly HostInfo[]): string {
  const listed = hosts
    .slice(0, MOST_HOSTS_LISTED)
    .map(({ origin, exchanges }) => `${hostOf(origin) || 'no host'} (${formatCount(exchanges)})`)
  const rest = hosts.length - listed.length
  return `Describing ${listed.join(', ')}${rest > 0 ? ` and ${formatCount(rest)} more` : ''}. Use --host to choose.`
}

/** The document is written all the same, since a fault in one place leaves the rest of use. */
function check(document: GeneratedDocument): void {
  for (const { path, message } of validateDocument(document, { warnings: false })) {
    printError(`the description is not valid at ${path.join(' > ')}: ${message}`)
    process.exitCode = 1
  }
}

function describe({ operations, exchanges, hosts, noise }: ApiModel): string {
  const elsewhere = sum(hosts.map((host) => (host.isShown ? 0 : host.exchanges)))
  const hidden = [elsewhere > 0 && `${formatCount(elsewhere)} for other hosts`, describeHiddenNoise(noise)]
    .filter(Boolean)
    .join(', and ')
  return `${plural(operations.length, 'operation')} from ${plural(exchanges, 'exchange')}${hidden && `, leaving out ${hidden}`}.`
}

/** A run that fails is reported and leaves the last good result in place. */
async function watch(flags: Flags, targets: Target[], signal: AbortSignal): Promise<void> {
  const ignored = targets.flatMap(({ location }) => location ?? [])
  if (ignored.length === 0)
    throw new WharfError('usage', '--watch needs --output, a file to keep up to date.')
  const absent = flags.input.find((input) => !existsSync(input))
  if (absent)
    throw new WharfError('not-found', `${absent}: no such file or folder. --watch follows local ones only.`)
  const { changesTo } = await import('../../workflows/watch')
  printNote(`Watching ${flags.input.join(', ')}. Press Ctrl+C to stop.`)
  for await (const _change of changesTo([...flags.input, ...(flags.env ?? [])], {
    debounceMs: flags.debounce,
    ignored,
    signal,
  })) {
    try {
      await generate(flags, targets, signal)
    } catch (thrown) {
      if (!signal.aborted) printError(toWharfError(thrown).message)
    }
  }
}
