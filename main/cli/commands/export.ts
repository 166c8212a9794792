import { InvalidArgumentError, Option, type Command } from 'commander'
import type { SessionInfo } from '../../../shared/calls/sessions'
import { plural } from '../../../shared/format'
import { findSession } from '../../sessions/store/find-session'
import { storedTraffic } from '../../sessions/stored-traffic'
import { sessionExamples } from '../../sessions/store/sessions'
import { findSpec, isEdited } from '../../sessions/store/specs'
import type { Database } from '../../base/database'
import { wharfHome } from '../../base/paths'
import { withDatabase } from '../../base/with-database'
import { withoutSegmentValues } from '../../inference/examples/examples'
import { formatOfName } from '../../openapi/document/spec-text'
import { documentText, type DocumentFormat, type OpenApiVersion } from '../../openapi/generate'
import { generate } from '../../workflows/generate'
import { writeSpec } from '../../workflows/write-output'
import { describeModel, sessionRefOf, takingSession } from '../capture/session-options'
import type { Export } from '../../sessions/spec/export-edited'
import { parseVersion } from '../specs/version-option'
import { offerWithoutEdits } from '../specs/without-edits'
import { interruptSignal, printNote, printWarning } from '../terminal'
import { examplesOption, type ExamplesFlag } from '../traffic/examples-option'
import { selectionOf, withSelectionOptions, type SelectionFlags } from '../traffic/source'

interface Flags extends SelectionFlags, ExamplesFlag {
  name?: string
  output?: string
  json?: boolean
  format: 'openapi' | 'json'
  openapiVersion: OpenApiVersion
  minConfidence: number
  includeMetadata?: boolean
  withoutEdits?: boolean
}

/** Of what `--format json` writes. */
const MODEL_FORMAT_VERSION = 1

export function register(program: Command): void {
  withSelectionOptions(takingSession(program.command('export')))
    .description("Write a capture session's OpenAPI description, with any edits made in its Spec tab.")
    .option('-o, --output <location>', 'where to write it (default: standard output)')
    .option('--json', 'write JSON, not YAML; a name that ends in .json does the same')
    .addOption(
      new Option(
        '--openapi-version <version>',
        'OpenAPI 3.0, 3.1 or 3.2; without this, an edited spec keeps its own',
      )
        .argParser(parseVersion)
        .default('3.1'),
    )
    .addOption(
      examplesOption(
        "made-up values for personal data, the recorded ones, or no examples (default: the session's choice, at first safe)",
      ),
    )
    .option('--without-edits', 'write what traffic alone gives, as --host, --path and the next three do too')
    .option(
      '--min-confidence <number>',
      'leave out endpoints below this confidence, from 0 to 1',
      parseConfidence,
      0,
    )
    .option('--include-metadata', "add each operation's samples and confidence, as x-wharf-* fields")
    .addOption(
      new Option('--format <format>', '"json" writes the inferred model itself, not OpenAPI')
        .choices(['openapi', 'json'])
        .default('openapi'),
    )
    .action((asked: string | undefined, flags: Flags, command: Command) =>
      withDatabase(wharfHome(), async (database) => {
        const session = findSession(database, sessionRefOf(asked, flags))
        const isVersionGiven = command.getOptionValueSource('openapiVersion') !== 'default'
        const { text, summary } =
          (await withEdits(database, session, flags, isVersionGiven)) ??
          (await fromTraffic(database, session, flags))
        await writeSpec(flags.output || undefined, text, { signal: interruptSignal() })
        if (flags.output && flags.output !== '-') printNote(`Wrote ${flags.output}: ${summary}.`)
      }),
    )
}

function parseConfidence(text: string): number {
  if (!/^\d*\.?\d+$/.test(text) || Number(text) > 1)
    throw new InvalidArgumentError('It must be a number from 0 to 1.')
  return Number(text)
}

function formatFor({ json, output }: Flags): DocumentFormat {
  return json ? 'json' : formatOfName(output)
}

async function withEdits(
  database: Database,
  session: SessionInfo,
  flags: Flags,
  isVersionGiven: boolean,
): Promise<Export | undefined> {
  const stored = flags.withoutEdits ? undefined : findSpec(database, session.id)
  if (!stored || flags.format === 'json') return undefined
  if (flags.minConfidence > 0 || flags.includeMetadata || flags.host || flags.path) {
    if (isEdited(stored))
      printWarning('Your edits are left out, since filters, confidence and metadata are about traffic alone.')
    return undefined
  }
  const { exportEdited } = await import('../../sessions/spec/export-edited')
  return exportEdited(database, session, {
    output: flags.output === '-' ? undefined : flags.output,
    format: formatFor(flags),
    home: wharfHome(),
    onWarning: printWarning,
    examples: flags.examples,
    version: isVersionGiven ? flags.openapiVersion : undefined,
  }).catch(offerWithoutEdits)
}

async function fromTraffic(database: Database, { id, name }: SessionInfo, flags: Flags): Promise<Export> {
  const { minConfidence, includeMetadata, openapiVersion: version } = flags
  const { examples = sessionExamples(database, id) } = flags
  const { model: whole, document } = await generate(await storedTraffic(database, id), {
    ...selectionOf(flags),
    examples,
  })
  const model = {
    ...whole,
    operations: whole.operations.filter(({ confidence }) => confidence >= minConfidence),
  }
  for (const warning of model.warnings) printWarning(warning)
  const leftOut = whole.operations.length - model.operations.length
  if (leftOut > 0) printNote(`Left out ${plural(leftOut, 'endpoint')} of confidence below ${minConfidence}.`)

  const text =
    flags.format === 'json'
      ? documentText(
          {
            formatVersion: MODEL_FORMAT_VERSION,
            session: { id, name },
            ...(examples === 'real' ? model : withoutSegmentValues(model)),
          },
          'json',
        )
      : documentText(
          document({ version, minConfidence, includeMetadata, onWarning: printWarning }),
          formatFor(flags),
        )
  return { text, summary: describeModel(model) }
}
