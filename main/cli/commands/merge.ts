import { Option, type Command } from 'commander'
import { WharfError } from '../../../shared/errors'
import { collect } from '../options'
import type { MergeOpenApiFlags } from '../specs/merge-openapi'
import { inputsOf, rewrite, withRewriteOptions, type RewriteFlags } from '../traffic/rewrite'
import { selectionOf, withSelectionOptions, type SelectionFlags } from '../traffic/source'

type MergeFlags = RewriteFlags & MergeOpenApiFlags & SelectionFlags & { dedupe?: boolean; openapi?: boolean }

export function register(program: Command): void {
  const command = withSelectionOptions(withRewriteOptions(program.command('merge')))
    .description('Join IR, HAR and Postman files into one, or with --openapi, OpenAPI descriptions.')
    .option(
      '--session <id or name>',
      'also a capture session, or with --openapi its description (repeatable)',
      collect,
    )
    .option('--dedupe', 'leave out a record that equals an earlier one')
    .addOption(
      new Option('--openapi', 'the inputs are OpenAPI descriptions; --format is yaml or json').conflicts([
        'mask',
        'extensions',
        'host',
        'path',
      ]),
    )
    .option('--strict', 'with --openapi: exit with 1 if they clash')
    .option('--fetch-remote', 'with --openapi: follow $refs to web addresses')
    .action(merge)
  const format = command.options.find(({ long }) => long === '--format')!
  format.choices([...format.argChoices!, 'yaml'])
}

async function merge(given: string[], flags: MergeFlags): Promise<void> {
  const inputs = flags.session ? [...(flags.input ?? []), ...given] : inputsOf(given, flags)
  if (flags.openapi) return (await import('../specs/merge-openapi')).mergeOpenApi(inputs, flags)
  if (String(flags.format) === 'yaml' || flags.strict || flags.fetchRemote)
    throw new WharfError('usage', '--format yaml, --strict and --fetch-remote go with --openapi.')
  return rewrite(inputs, flags, {
    ...selectionOf(flags),
    sessions: flags.session,
    dedupe: flags.dedupe,
    reading: { keepRepeats: true },
  })
}
