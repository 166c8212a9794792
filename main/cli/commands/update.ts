import type { Command } from 'commander'
import { causesAsText, driftCaveats } from '../../../shared/drift-text'
import { WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { inertLine } from '../../../shared/inert-line'
import type { DriftCause, UpdateReport } from '../../../shared/review'
import { collect } from '../options'
import { interruptSignal, print, printJson, printNote, printWarning } from '../terminal'
import { checkSource, withSourceOptions, withTraffic, type SourceFlags } from '../traffic/source'
import { tuneCompilerForShortRun } from '../tune-compiler'

interface Flags extends SourceFlags {
  host?: string[]
  check?: boolean
  loosen?: boolean
  json?: boolean
}

export function register(program: Command): void {
  withSourceOptions(program.command('update'))
    .description('Add to an OpenAPI description, in place, what traffic shows and it lacks.')
    .argument('[spec]', "an OpenAPI file, made if it is missing (default: the project file's spec)")
    .option('--host <pattern>', 'learn only from these hosts; * stands for anything (repeatable)', collect)
    .option('--loosen', 'also change what the traffic contradicts')
    .option('--check', 'write nothing, and exit with 1 if a file would change')
    .option('--json', 'print the result as JSON')
    .action(update)
}

async function update(named: string | undefined, flags: Flags): Promise<void> {
  checkSource(flags)
  tuneCompilerForShortRun()
  const { host: hosts, check, loosen } = flags
  const signal = interruptSignal()
  const { updateSpec } = await import('../../workflows/update')
  const report = await withTraffic(flags, { signal, summaryIsEnough: true }, async (traffic) => {
    const location = named ?? traffic.project.spec
    if (location === undefined)
      throw new WharfError('usage', 'Name the description, or give it as “spec” in wharf.yaml.')
    const done = await updateSpec(location, traffic, {
      hosts,
      check,
      loosen,
      signal,
      onWarning: printWarning,
    })
    for (const caveat of done.left ? driftCaveats(done.left) : []) printNote(caveat)
    // Passing for want of traffic would hide a broken recording.
    if (done.left?.exchanges.checked === 0)
      throw new WharfError('bad-input', `There is no exchange to learn from in ${traffic.name}.`)
    return done
  })
  if (flags.json) printJson(report)
  else print(reportText(report, flags))
  if (check && report.files.length > 0) process.exitCode = 1
}

const MAX_FILES_NAMED = 3

function reportText(
  { files, isCreated, accepted, proved = [], left }: UpdateReport,
  { check, loosen }: Flags,
): string {
  const names = files.length > MAX_FILES_NAMED ? plural(files.length, 'file') : inertLine(files.join(', '))
  if (isCreated) return `${check ? 'Would create' : 'Created'} ${names}.`
  const line = ({ kind, subject, message }: DriftCause): string =>
    inertLine(kind.startsWith('undocumented') ? `+ ${subject}` : `~ ${subject}: ${message}`)
  const count = left?.causes.length ?? 0
  const verdicts = [
    files.length === 0
      ? `Nothing to ${loosen ? 'change' : 'add'}.`
      : `${check ? 'Would make' : 'Made'} ${plural(accepted.length + proved.length, 'change')} to ${names}.`,
    count > 0 && `Left ${plural(count, 'contradiction')}.`,
    count > 0 && !loosen && 'Mend the description or the API, or accept the traffic with --loosen.',
  ]
  const changes = [...accepted.map(line), ...proved.map((name) => inertLine(`~ ${name}: as a probe proved`))]
  return [changes.join('\n'), left && causesAsText(left), verdicts.filter(Boolean).join(' ')]
    .filter(Boolean)
    .join('\n\n')
}
