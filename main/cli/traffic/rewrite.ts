// What `convert` and `merge` share: read traffic, pick records, write them, and say what happened.
import { Option, type Command } from 'commander'
import { WharfError } from '../../../shared/errors'
import { formatCount, plural } from '../../../shared/format'
import type { LeftOut } from '../../traffic/convert'
import type { Extensions } from '../../traffic/ir/write-record'
import { formatOfName, type RecordFormat } from '../../traffic/write/encoders'
import { mergeTraffic, type MergeTrafficOptions } from '../../workflows/merge-traffic'
import { collect } from '../options'
import { projectOf, withProjectOptions, type ProjectFlags } from '../project-options'
import { interruptSignal, printJson, printNote } from '../terminal'
import { personalDataOption, type ExamplesFlag } from './examples-option'
import { printMasking } from './masking'
import { ReadingReport } from './reading'
import { withSessions } from './source'

export interface RewriteFlags extends ProjectFlags, ExamplesFlag {
  input?: string[]
  output?: string
  format?: RecordFormat | 'batch'
  extensions: Extensions
  mask?: boolean
  json?: boolean
}

interface RewriteOptions extends Omit<MergeTrafficOptions, 'format'> {
  /** By id or name. */
  sessions?: string[]
}

export function withRewriteOptions(command: Command): Command {
  return withProjectOptions(command)
    .argument('[inputs...]', 'the same as --input')
    .option('-i, --input <location>', 'a file, a folder, or - for standard input; may be repeated', collect)
    .option('-o, --output <location>', 'where to write (default: standard output); .gz or .zst compresses')
    .addOption(
      new Option(
        '--format <format>',
        "IR lines, an IR batch, or HAR (default: by the output's name, else ndjson)",
      ).choices(['ndjson', 'json', 'batch', 'har']),
    )
    .addOption(
      new Option('--extensions <which>', 'what to keep that the IR schema has no field for')
        .choices(['none', 'needed', 'all'])
        .default('needed'),
    )
    .option('--mask', 'replace secrets and personal data in headers, URLs and bodies')
    .addOption(personalDataOption().implies({ mask: true }))
    .option('--json', 'print the counts as JSON; needs --output')
}

export function inputsOf(given: string[], { input = [] }: Pick<RewriteFlags, 'input'>): string[] {
  const inputs = [...input, ...given]
  if (inputs.length === 0)
    throw new WharfError('usage', 'Name an input with -i, or use -i - for standard input.')
  return inputs
}

export async function rewrite(inputs: string[], flags: RewriteFlags, options: RewriteOptions): Promise<void> {
  const output = flags.output === '-' ? undefined : flags.output
  if (flags.json && !output)
    throw new WharfError(
      'usage',
      '--json needs --output, because the records would go to standard output too.',
    )
  const format = flags.format === 'batch' ? 'json' : (flags.format ?? formatOfName(output ?? ''))
  const signal = interruptSignal()
  const report = new ReadingReport()
  const { mask, extensions } = flags
  const reading = { ...options.reading, ...report.options }
  const names = mask ? (await projectOf(flags)).secrets : []
  const { written, leftOut, framesLost, masking } = await withSessions(
    options.sessions ?? [],
    { signal, config: flags.config },
    (sessions) =>
      mergeTraffic([...inputs, ...sessions], output, {
        ...options,
        format,
        extensions,
        mask,
        masking: { names, examples: flags.examples, findsSuspects: true },
        reading,
        signal,
      }),
  )
  report.printUnlisted()
  if (masking) printMasking(masking)
  if (flags.json) return printJson({ written, skipped: report.skipped, ...leftOut })
  printNote(`Wrote ${plural(written, 'record')}${output ? ` to ${output}` : ''}.`)
  printLeftOut(leftOut, report.skipped)
  if (framesLost > 0)
    printNote(
      `${plural(framesLost, 'record')} had WebSocket frames, which IR has no field for. --extensions all keeps them.`,
    )
}

function printLeftOut({ failed, filtered, duplicates }: LeftOut, skipped: number): void {
  const reasons = [
    failed && `${formatCount(failed)} without a response (no status from 100 to 599)`,
    filtered && `${formatCount(filtered)} that the filters exclude`,
    duplicates && plural(duplicates, 'duplicate'),
    skipped && `${formatCount(skipped)} that could not be read`,
  ].filter(Boolean)
  if (reasons.length > 0) printNote(`Left out ${reasons.join(', ')}.`)
}
