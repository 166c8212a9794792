import { InvalidArgumentError, Option, type Command } from 'commander'
import { WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { PROBE_LIMITS, WRITES_WARNING } from '../../../shared/probe'
import { mergeProofs, type Proofs } from '../../../shared/proofs'
import type { OpenApiVersion } from '../../openapi/generate/versions'
import { generate } from '../../workflows/generate'
import { hasComments } from '../../workflows/has-comments'
import { parseHeader } from '../../workflows/probe/headers'
import { planProbe, probe, type ProbeOptions } from '../../workflows/probe/probe'
import { saveProofs } from '../../workflows/probe/save-proofs'
import { PROJECT_FILE } from '../../workflows/project/project'
import type { Traffic } from '../../workflows/traffic'
import { refuseOverwritingInput, writeSpec } from '../../workflows/write-output'
import { collect, integerBetween } from '../options'
import { planText, reportText } from '../specs/probe-text'
import { parseVersion } from '../specs/version-option'
import { interruptSignal, print, printJson, printNote, printWarning, showProgress } from '../terminal'
import {
  checkSource,
  selectionOf,
  withSelectionOptions,
  withSourceOptions,
  withTraffic,
} from '../traffic/source'
import type { SelectionFlags, SourceFlags } from '../traffic/source'

interface Flags
  extends
    SourceFlags,
    SelectionFlags,
    Pick<ProbeOptions, 'target' | 'allowWrites' | 'rate' | 'budget' | 'insecure'> {
  header?: string[]
  dryRun?: boolean
  output?: string
  version: OpenApiVersion
  json?: boolean
}

export function register(program: Command): void {
  withSelectionOptions(withSourceOptions(program.command('probe')))
    .description(
      'Ask a live server what it really requires, by sending it recorded requests with one change each.',
    )
    .requiredOption('--target <url>', 'the server to ask; no other gets a request')
    .option(
      '-H, --header <header>',
      'such as "Authorization: Bearer …", in place of the recorded one (repeatable)',
      collect,
    )
    .option(
      '--allow-writes',
      'also make, change and delete resources; only for a server that can be thrown away',
    )
    .option('--dry-run', 'list the requests, and send none')
    .option(
      '-o, --output <location>',
      'write a description with what was proved (default: keep the proofs in wharf.yaml)',
    )
    .addOption(
      new Option('-v, --version <version>', 'OpenAPI 3.0, 3.1 or 3.2').argParser(parseVersion).default('3.1'),
    )
    .option(
      '--rate <number>',
      `requests a second (default: ${PROBE_LIMITS.rate}, or ${PROBE_LIMITS.loopbackRate} on this computer)`,
      parseRate,
    )
    .option('--budget <number>', 'the most requests to send', integerBetween(1), PROBE_LIMITS.budget)
    .option('--insecure', 'accept any certificate from the target')
    .option('--json', 'print the plan or the result as JSON')
    .action(run)
}

function parseRate(text: string): number {
  if (Number(text) >= 0.01) return Number(text)
  throw new InvalidArgumentError('It must be a number, 0.01 or more.')
}

async function run(flags: Flags): Promise<void> {
  checkSource(flags)
  const { target, allowWrites, rate, budget, insecure, output, json } = flags
  if (json && output === '-')
    throw new WharfError('usage', '--json and -o - would both write to standard output.')
  const signal = interruptSignal()
  const options: ProbeOptions = {
    ...selectionOf(flags),
    target,
    allowWrites,
    rate,
    budget,
    insecure,
    signal,
    headers: flags.header?.map(parseHeader),
  }
  // Reading must go on after a cancel, to write what was proved until then.
  const reading = new AbortController()
  const stopReading = (): void => reading.abort(signal.reason)
  signal.addEventListener('abort', stopReading)
  await withTraffic(flags, { signal: reading.signal }, (source) =>
    source.rereadable(async (traffic) => {
      refuseOverwritingInput(output, traffic.files)
      if (flags.dryRun) {
        const plan = await planProbe(traffic, options)
        return json ? printJson(plan) : print(planText(plan))
      }
      if (allowWrites) printWarning(WRITES_WARNING)
      const report = await probe(traffic, {
        ...options,
        onProgress({ done, total, requests, operation }) {
          signal.removeEventListener('abort', stopReading)
          const step = signal.aborted ? 'cleaning up' : operation
          showProgress(`${done} of ${plural(total, 'operation')}, ${plural(requests, 'request')}: ${step}`)
        },
      })
      if (json) printJson(report)
      else (output === '-' ? printNote : print)(reportText(report))
      const hasProofs = Object.keys(report.proofs).length > 0
      const hasFailed = report.stopped
        ? report.stopped.cause !== 'budget'
        : !hasProofs && report.requests > 0 && report.skipped.length > 0
      if (hasFailed || report.leftovers.length > 0) process.exitCode = 1
      if (hasProofs) await keep(report.proofs, traffic, flags)
      if (output !== undefined && (hasProofs || !report.stopped))
        await write(output, report.proofs, traffic, flags)
    }),
  )
}

async function write(output: string, proofs: Proofs, traffic: Traffic, flags: Flags): Promise<void> {
  const { document } = await generate(traffic, {
    ...selectionOf(flags),
    proofs: mergeProofs(traffic.project.proofs, proofs),
  })
  if (output !== '-' && (await hasComments(output)))
    printWarning(
      `${output} had comments, which are now gone. To keep your edits, probe without -o and then run wharf update.`,
    )
  await writeSpec(output, document({ version: flags.version, onWarning: printWarning }), {
    inputs: traffic.files,
  })
  if (output !== '-') printNote(`Wrote ${output}.`)
}

/** A session always keeps its proofs. Those of files go into the project file, unless a description is asked for. */
async function keep(proofs: Proofs, { project }: Traffic, { session, output, config }: Flags): Promise<void> {
  let own: string | undefined
  if (session !== undefined) {
    const [{ wharfHome }, { withDatabase }, { findSession }, { keepProofs }] = await Promise.all([
      import('../../base/paths'),
      import('../../base/with-database'),
      import('../../sessions/store/find-session'),
      import('../../sessions/decisions'),
    ])
    own = await withDatabase(wharfHome(), (database) =>
      keepProofs(database, findSession(database, { id: session }).id, proofs),
    )
    printNote(`Kept the proofs ${own ? `in ${own}` : 'with the session'}.`)
  }
  const file = project.file ?? (session === undefined && config !== false ? PROJECT_FILE : undefined)
  if (output !== undefined || file === undefined || file === own) return
  await saveProofs(file, proofs)
  printNote(`Kept the proofs in ${file}, where generate and update find them.`)
}
