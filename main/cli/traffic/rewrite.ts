// What `convert` and `merge` share: read traffic, pick records, write them, and say what happened.
import { Option, type Command } from 'commander'
import { WharfError } from '../../../shared/errors'
import type { ApiMetadata, Exchange } from '../../../shared/exchange'
import { formatCount, plural } from '../../../shared/format'
import { maskProse } from '../../../shared/masking'
import { Converter, type ConvertOptions, type LeftOut } from '../../traffic/convert'
import type { Extensions } from '../../traffic/ir/write-record'
import { readRecords } from '../../traffic/read/read-inputs'
import type { ReadOptions } from '../../traffic/read/read-options'
import { formatOfName, type RecordFormat } from '../../traffic/write/encoders'
import { locationWriter } from '../../traffic/write/location-writer'
import { writeAll } from '../../traffic/write/record-writer'
import { streamWriter } from '../../traffic/write/stream-writer'
import { collect } from '../options'
import { interruptSignal, printJson, printNote } from '../terminal'
import { OutputGuard } from './output-guard'
import { ReadingReport } from './reading'

export interface RewriteFlags {
  input?: string[]
  output?: string
  format?: RecordFormat | 'batch'
  extensions: Extensions
  mask?: boolean
  json?: boolean
}

interface RewriteOptions extends ConvertOptions, Pick<ReadOptions, 'postman' | 'keepRepeats'> {
  /** Of the files in a folder, read only these. A file that is named is read whatever it is. */
  onlyFormat?: 'har' | 'postman'
}

export function withRewriteOptions(command: Command): Command {
  return command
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
    .option('--mask', 'replace secrets in headers, URLs and bodies')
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
  const guard = output ? new OutputGuard(output, format) : undefined
  const reading = new ReadingReport((message) => guard?.noteLoss(message))
  const converter = new Converter({
    ...options,
    mask: flags.mask,
    dropFailed: options.dropFailed && format !== 'har',
  })
  const metadata: ApiMetadata = {}
  let withFrames = 0

  async function* converted(): AsyncGenerator<Exchange> {
    const onMetadata = (found: ApiMetadata): unknown =>
      Object.assign(metadata, { ...(flags.mask ? maskProse(found) : found), ...metadata })
    let met = 0
    for await (const exchange of readRecords(inputs, {
      ...options,
      ...reading.options,
      signal,
      onMetadata,
      passOver: unwantedFiles(guard, options),
    })) {
      const kept = converter.convert(exchange)
      met++
      if (kept?.frames) withFrames++
      if (kept) yield kept
    }
    if (met === 0 && reading.skipped > 0)
      throw new WharfError('bad-input', `No entry of ${inputs.join(', ')} could be read.`)
    guard?.check(inputs)
  }

  const encoding = { format, extensions: flags.extensions, metadata }
  const writer = output
    ? locationWriter(output, { ...encoding, signal })
    : streamWriter(process.stdout, encoding)
  const written = await writeAll(writer, converted())
  reading.printUnlisted()
  if (flags.json) return printJson({ written, skipped: reading.skipped, ...converter.leftOut })
  printNote(`Wrote ${plural(written, 'record')}${output ? ` to ${output}` : ''}.`)
  printLeftOut(converter.leftOut, reading.skipped)
  if (withFrames > 0 && format !== 'har' && flags.extensions !== 'all')
    printNote(
      `${plural(withFrames, 'record')} had WebSocket frames, which IR has no field for. --extensions all keeps them.`,
    )
}

function unwantedFiles(
  guard: OutputGuard | undefined,
  { onlyFormat }: RewriteOptions,
): ReadOptions['passOver'] {
  return (file) => {
    if (guard?.isEarlierOutput(file)) return 'is the output, and is replaced'
    if (!file.isFound || !onlyFormat || file.format.startsWith(onlyFormat)) return undefined
    return `is not a ${onlyFormat === 'har' ? 'HAR' : 'Postman'} file`
  }
}

function printLeftOut({ failed, filtered, duplicates }: LeftOut, skipped: number): void {
  const reasons = [
    failed && `${formatCount(failed)} without a response (no status from 100 to 599)`,
    filtered && `${formatCount(filtered)} of other hosts or methods`,
    duplicates && plural(duplicates, 'duplicate'),
    skipped && `${formatCount(skipped)} that could not be read`,
  ].filter(Boolean)
  if (reasons.length > 0) printNote(`Left out ${reasons.join(', ')}.`)
}
