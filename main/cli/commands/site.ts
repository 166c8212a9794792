import { createReadStream, createWriteStream } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import type { Command } from 'commander'
import { plural } from '../../../shared/format'
import { joinLocation } from '../../../shared/location'
import { collect, integerBetween } from '../options'
import { interruptSignal, printNote, showProgress } from '../terminal'
import { ReadingReport, showReadingProgress } from '../traffic/reading'

interface Flags {
  input: string[]
  output: string
  title?: string
  maxRequests?: number
}

export function register(program: Command): void {
  program
    .command('site')
    .description('Write a static HTML reference from HAR, Postman or IR files, with secrets masked.')
    .requiredOption(
      '-i, --input <location>',
      'a file or folder, or - for standard input (repeatable)',
      collect,
    )
    .option('-o, --output <location>', 'the folder to write it to', './site/')
    .option('--title <text>', 'the title (default: "API reference")')
    .option(
      '--max-requests <count>',
      'different requests shown for each status (default: 20)',
      integerBetween(1, 1000),
    )
    .action(site)
}

async function site({ input, output, title, maxRequests }: Flags): Promise<void> {
  const [{ buildSite }, { writeSite }, { readExchanges }, { describeHiddenNoise }] = await Promise.all([
    import('../../openapi/site/site'),
    import('../../workflows/write-site'),
    import('../../traffic/read/read-inputs'),
    import('../../inference/visibility'),
  ])
  const signal = interruptSignal()
  const reading = new ReadingReport()
  let passes = 0
  const built = await withRereadable(input, signal, (inputs) =>
    // What is wrong with the files is told on the first pass only.
    buildSite(
      () =>
        readExchanges(inputs, {
          signal,
          ...(passes++ === 0 ? reading.options : { onProgress: showReadingProgress }),
        }),
      { title, maxRequests },
    ),
  )
  reading.printUnlisted()
  await writeSite(built, output, {
    signal,
    onProgress: (done, total) => showProgress(`Writing page ${done} of ${total}`),
  })
  const hidden = describeHiddenNoise(built.model.noise)
  printNote(
    `Wrote ${joinLocation(output, 'index.html')}: ${plural(built.model.operations.length, 'endpoint')}${hidden && `, leaving out ${hidden}`}.`,
  )
}

/** Standard input and pipes can be read only once, so they are copied to a private folder for the length of `work`. */
async function withRereadable<Result>(
  inputs: string[],
  signal: AbortSignal,
  work: (inputs: string[]) => Promise<Result>,
): Promise<Result> {
  const { isPipeOrDevice } = await import('../../storage/locations')
  const isStream = (input: string): boolean => input === '-' || isPipeOrDevice(input)
  if (!inputs.some(isStream)) return work(inputs)
  const folder = await mkdtemp(join(tmpdir(), 'wharf-site-'))
  try {
    const copies = inputs.map((input, index) =>
      isStream(input) ? join(folder, `input-${index + 1}`) : input,
    )
    for (const [index, input] of inputs.entries())
      if (isStream(input))
        await pipeline(
          input === '-' ? process.stdin : createReadStream(input),
          createWriteStream(copies[index]!),
          { signal },
        )
    return await work(copies)
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}
