import type { Command } from 'commander'
import { plural } from '../../../shared/format'
import { joinLocation } from '../../../shared/location'
import { integerBetween } from '../options'
import { personalDataOption, type ExamplesFlag } from '../traffic/examples-option'
import { offerWithoutEdits } from '../specs/without-edits'
import { interruptSignal, printNote, printWarning, showProgress } from '../terminal'
import { printMasking } from '../traffic/masking'
import {
  checkSource,
  selectionOf,
  withSelectionOptions,
  withSourceOptions,
  withTraffic,
} from '../traffic/source'
import type { SelectionFlags, SourceFlags } from '../traffic/source'

interface Flags extends SourceFlags, SelectionFlags, ExamplesFlag {
  output: string
  title?: string
  maxRequests?: number
  withoutEdits?: boolean
}

export function register(program: Command): void {
  withSelectionOptions(withSourceOptions(program.command('site')))
    .description('Write a static HTML reference from traffic, with secrets masked and personal data made up.')
    .option('-o, --output <location>', 'the folder to write it to', './site/')
    .option('--title <text>', 'the title (default: "API reference")')
    .option(
      '--max-requests <count>',
      'different requests shown for each status (default: 20)',
      integerBetween(1, 1000),
    )
    .addOption(personalDataOption())
    .option('--without-edits', 'for a session: also the operations that you deleted from its spec')
    .action(site)
}

async function site(flags: Flags): Promise<void> {
  checkSource(flags)
  const { output, title, maxRequests, withoutEdits } = flags
  const [{ writeSite }, { describeHiddenNoise }] = await Promise.all([
    import('../../workflows/site'),
    import('../../inference/visibility'),
  ])
  const signal = interruptSignal()
  const onProgress = (done: number, total: number): void => showProgress(`Writing page ${done} of ${total}`)
  const { operations, noise } = await withTraffic(flags, { signal }, (traffic) =>
    writeSite(traffic, output, {
      ...selectionOf(flags),
      title,
      maxRequests,
      withoutEdits,
      onWarning: printWarning,
      signal,
      onProgress,
      masking: { examples: flags.examples, findsSuspects: true },
      onMasked: printMasking,
    }),
  ).catch(offerWithoutEdits)
  const hidden = describeHiddenNoise(noise)
  printNote(
    `Wrote ${joinLocation(output, 'index.html')}: ${plural(operations.length, 'endpoint')}${hidden && `, leaving out ${hidden}`}.`,
  )
}
