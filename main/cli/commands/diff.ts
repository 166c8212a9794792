import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { Option, type Command } from 'commander'
import { diffAsMarkdown, diffAsText } from '../../../shared/diff-text'
import { isErrorOfKind, WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { parseLocation } from '../../../shared/location'
import type { SpecDiff } from '../../../shared/review'
import type { SessionRef } from '../../sessions/store/find-session'
import { wharfHome } from '../../base/paths'
import { asNode } from '../../openapi/document/nodes'
import { isSameLocation } from '../../storage/same-location'
import { refuseOverwritingInput } from '../../workflows/write-output'
import { collect } from '../options'
import { projectOf, withProjectOptions, type ProjectFlags } from '../project-options'
import {
  inputOptions,
  refuseTwoStandardInputs,
  withFetchRemote,
  writeResult,
  type SpecFlags,
} from '../specs/flags'
import { offerWithoutEdits } from '../specs/without-edits'
import { printWarning } from '../terminal'

const WRITERS = {
  text: diffAsText,
  markdown: diffAsMarkdown,
  json: (diff: SpecDiff): SpecDiff => diff,
}

interface Flags extends SpecFlags, ProjectFlags {
  ignoreRule?: string[]
  ignorePath?: string[]
  ignoreParameter?: string[]
  name1?: string
  name2?: string
  format: keyof typeof WRITERS
  json?: boolean
  output?: string
  breakingOnly?: boolean
  exitCode?: boolean
  observed?: boolean
  withoutEdits?: boolean
}

interface Side {
  document: object
  /** Traffic had a part in it. */
  isCapture: boolean
  /** The first, and those that it refers to. */
  files: string[]
}

export function register(program: Command): void {
  withProjectOptions(withFetchRemote(program.command('diff')))
    .description('Compare two OpenAPI descriptions or capture sessions, and say what breaks clients.')
    .argument('[old]', 'a file, - for standard input, or the id or name of a capture session')
    .argument('[new]', 'the same')
    .option('--name1 <name>', 'the older capture session, by name')
    .option('--name2 <name>', 'the newer capture session, by name')
    .addOption(
      new Option('-f, --format <format>', 'how to write the result')
        .choices(Object.keys(WRITERS))
        .default('text'),
    )
    .option('--json', 'the same as --format json')
    .option('-o, --output <location>', 'where to write it (default: standard output)')
    .option('--breaking-only', 'list only breaking changes')
    .option('--exit-code', 'exit with 1 if any change is listed')
    .option('--ignore-rule <rule>', 'pass over a rule, or "RULE METHOD /path"; may be repeated', collect)
    .option('--ignore-path <pattern>', 'pass over paths such as /internal/**; may be repeated', collect)
    .option('--ignore-parameter <name>', 'pass over a parameter or header; may be repeated', collect)
    .option('--observed', 'the new file was generated from traffic: what it lacks was not seen, not removed')
    .option('--no-observed', 'what a new capture session lacks counts as removed')
    .option('--without-edits', 'for a capture session: only what its traffic gives')
    .action((first: string | undefined, second: string | undefined, flags: Flags) =>
      compare(
        [first, second].filter((given) => given !== undefined),
        flags,
      ),
    )
}

async function compare(given: string[], flags: Flags): Promise<void> {
  refuseTwoStandardInputs(given)
  refuseOverwritingInput(flags.output, given)
  const sides = [flags.name1, flags.name2].map((name) => (name === undefined ? given.shift() : { name }))
  if (sides.includes(undefined) || given.length > 0)
    throw new WharfError('usage', 'Name two things to compare, as in "wharf diff old.yaml new.yaml".')
  const { ignore } = await projectOf(flags)
  const [old, now] = [await open(sides[0]!, flags), await open(sides[1]!, flags)]
  refuseOverwritingInput(flags.output, [...old.files, ...now.files])
  warnOfSharedFiles(old, now)
  const { diffDocuments } = await import('../../openapi/diff/diff')
  const { changes: all, ...totals } = diffDocuments(old.document, now.document, {
    observed: flags.observed ?? now.isCapture,
    ignore: {
      paths: [...ignore.paths, ...(flags.ignorePath ?? [])],
      parameters: [...ignore.parameters, ...(flags.ignoreParameter ?? [])],
      changes: [...ignore.changes, ...(flags.ignoreRule ?? [])],
    },
  })
  const changes = flags.breakingOnly ? all.filter(({ level }) => level === 'breaking') : all
  await writeResult(WRITERS[flags.json ? 'json' : flags.format]({ changes, ...totals }), flags.output)
  if (flags.exitCode && changes.length > 0) process.exitCode = 1
}

/** An old first file, as from `git show`, may find today's other files, and no change in them would show. */
function warnOfSharedFiles(
  { files: [oldFirst, ...oldParts] }: Side,
  { files: [newFirst, ...newParts] }: Side,
): void {
  if (oldFirst === undefined || newFirst === undefined || isSameLocation(oldFirst, newFirst)) return
  const inNew = new Set(newParts.map((file) => resolve(file)))
  const [first, ...others] = oldParts.filter((file) => inNew.has(resolve(file)))
  if (first === undefined) return
  printWarning(
    `Both sides refer to the same ${first}${others.length > 0 ? ` and ${plural(others.length, 'more file')}` : ''}, ` +
      'so no change there can show. To compare two versions, give each a folder of its own.',
  )
}

async function open(side: string | SessionRef, flags: Flags): Promise<Side> {
  if (typeof side === 'string' && isFile(side)) {
    const { openWholeSpec } = await import('../../workflows/open-spec')
    const { document, files } = await openWholeSpec(
      { location: side },
      { ...inputOptions(flags), exactNumbers: true },
    )
    return { document, files, isCapture: false }
  }
  const { sessionDescription } = await import('../../sessions/spec/session-description')
  const describe = (withoutEdits: boolean | undefined): ReturnType<typeof sessionDescription> =>
    sessionDescription(wharfHome(), typeof side === 'string' ? { id: side } : side, {
      withoutEdits,
      onWarning: printWarning,
    }).catch(offerWithoutEdits)
  try {
    const { document, isEdited } = await describe(flags.withoutEdits)
    const isCapture =
      !isEdited || Object.keys(asNode(asNode((await describe(true)).document).paths)).length > 0
    return { document, files: [], isCapture }
  } catch (thrown) {
    if (typeof side !== 'string' || !isErrorOfKind(thrown, 'not-found')) throw thrown
    throw new WharfError(
      'not-found',
      `${side}: no such file or capture session. "wharf sessions list" shows the sessions.`,
    )
  }
}

function isFile(given: string): boolean {
  return (
    given === '-' ||
    parseLocation(given).kind !== 'local' ||
    /\.(?:ya?ml|json)$/i.test(given) ||
    existsSync(given)
  )
}
