import { InvalidArgumentError, Option, type Command } from 'commander'
import type { HostInfo } from '../../../shared/endpoints'
import { toWharfError, WharfError } from '../../../shared/errors'
import { formatCount, plural } from '../../../shared/format'
import { parseAge } from '../../../shared/quantities'
import { sum } from '../../inference/collections'
import type { ApiModel } from '../../inference/model'
import { describeHiddenNoise, hostOf } from '../../inference/visibility'
import { documentText, type GeneratedDocument } from '../../openapi/generate'
import { validateDocument } from '../../openapi/validate/validate'
import { isPipeOrDevice, withLocation } from '../../storage/locations'
import { generate } from '../../workflows/generate'
import { hasComments } from '../../workflows/has-comments'
import { refuseOverwritingInput, writeSpec } from '../../workflows/write-output'
import { collect } from '../options'
import { targetsOf, type Target, type TargetFlags } from '../specs/generate-targets'
import { parseVersion } from '../specs/version-option'
import { withSwitch } from '../switch-option'
import { interruptSignal, printError, printNote, printWarning } from '../terminal'
import { examplesOption, type ExamplesFlag } from '../traffic/examples-option'
import { collectVariable } from '../traffic/reading'
import {
  checkSource,
  selectionOf,
  withSelectionOptions,
  withSourceOptions,
  withTraffic,
} from '../traffic/source'
import type { SelectionFlags, SourceFlags } from '../traffic/source'
import { tuneCompilerForShortRun } from '../tune-compiler'

interface Flags extends TargetFlags, SourceFlags, SelectionFlags, ExamplesFlag {
  input: string[]
  title?: string
  description?: string
  apiVersion?: string
  server?: string[]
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
  const command = withSelectionOptions(withSourceOptions(program.command('generate')))
    .description('Write an OpenAPI description from HAR, Postman or IR files, or from a capture session.')
    .argument('[inputs...]', 'the same as --input')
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
    .option(
      '--title <text>',
      'the title (default: "Generated API", unless the input or its host suggests one)',
    )
    .option('--description <text>', 'the description')
    .option('--api-version <text>', 'the version of the API (default: "1.0.0")')
    .option('--server <url>', 'a server, in place of those in the traffic (repeatable)', collect)
    .addOption(
      examplesOption('made-up values for personal data (the default), the recorded ones, or no examples'),
    )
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
  checkSource(flags)
  if (flags.session !== undefined && (flags.watch || flags.var || flags.env || flags.baseUrl))
    throw new WharfError('usage', '--watch, --var, --env and --base-url go with files, not with --session.')
  const input = [...flags.input, ...(flags.env ?? [])]
  return (flags.watch ? keepWriting : write)({ ...flags, input }, targetsOf(flags), interruptSignal())
}

/** A bare number counts milliseconds. */
function parseDebounce(text: string): number {
  const milliseconds = parseAge(text) ?? parseAge(`${text}ms`)
  if (milliseconds === undefined) throw new InvalidArgumentError('It must be a time such as 500ms or 2s.')
  return milliseconds
}

async function write(flags: Flags, targets: Target[], signal: AbortSignal): Promise<void> {
  if (!flags.watch) tuneCompilerForShortRun()
  const { title, description, apiVersion, server: servers, includeErrors, examples } = flags
  const postman = { variables: flags.var, baseUrl: flags.baseUrl }
  const {
    model,
    secrets,
    personalValues,
    document: documentFor,
  } = await withTraffic(flags, { postman, signal, summaryIsEnough: true }, async (traffic) => {
    const generated = await generate(traffic, { ...selectionOf(flags), includeErrors, examples })
    for (const { location } of targets) refuseOverwritingInput(location, traffic.files)
    return generated
  })
  const shown = model.hosts.filter(({ isShown }) => isShown)
  if (!flags.host && shown.length > 1) printNote(describeHosts(shown))
  if (secrets + personalValues > 0)
    printNote(
      `Kept ${plural(secrets, 'secret')} and ${plural(personalValues, 'personal value')} out of the description.`,
    )
  for (const message of model.warnings) printWarning(message)
  for (const { version, format, location } of targets) {
    const document = documentFor({
      version,
      title,
      description,
      apiVersion,
      servers,
      onWarning: printWarning,
    })
    if (location !== undefined && (await hasComments(location)))
      printWarning(
        `${location} had comments, which are now gone. To add to a description and keep your edits, use wharf update.`,
      )
    await writeSpec(location, documentText(document, format), { signal })
    if (location !== undefined) printNote(`Wrote ${location}: ${describe(model)}`)
    if (!flags.skipValidation) check(document)
  }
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

function describe({ operations, exchanges, hosts, noise, ignoredOperations }: ApiModel): string {
  const elsewhere = sum(hosts.map((host) => (host.isShown ? 0 : host.exchanges)))
  const hidden = [
    elsewhere > 0 && `${formatCount(elsewhere)} for other hosts`,
    ignoredOperations && plural(ignoredOperations.length, 'ignored operation'),
    describeHiddenNoise(noise),
  ]
    .filter(Boolean)
    .join(', and ')
  return `${plural(operations.length, 'operation')} from ${plural(exchanges, 'exchange')}${hidden && `, leaving out ${hidden}`}.`
}

/** A run that fails is reported and leaves the last good result in place. */
async function keepWriting(flags: Flags, targets: Target[], signal: AbortSignal): Promise<void> {
  const ignored = targets.flatMap(({ location }) => location ?? [])
  if (ignored.length === 0)
    throw new WharfError('usage', '--watch needs --output, a file to keep up to date.')
  for (const input of flags.input) {
    if (input === '-' || isPipeOrDevice(input))
      throw new WharfError('usage', '--watch needs files or folders, not standard input or a pipe.')
    // A mistyped input would otherwise be watched for ever.
    await withLocation(input, {}, ({ storage, key }) => storage.stat(key, { signal }))
  }
  const { watch } = await import('../../workflows/watch')
  printNote(`Watching ${flags.input.join(', ')}. Press Ctrl+C to stop.`)
  for await (const _change of watch(() => flags.input, { debounceMs: flags.debounce, ignored, signal })) {
    try {
      await write(flags, targets, signal)
    } catch (thrown) {
      if (!signal.aborted) printError(toWharfError(thrown).message)
    }
  }
}
