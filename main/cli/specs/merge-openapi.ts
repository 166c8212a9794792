import { WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { inertLine } from '../../../shared/inert-line'
import { mergeSpecs } from '../../workflows/merge-specs'
import { specsIn } from '../../workflows/find-specs'
import { formatOfName } from '../../openapi/document/spec-text'
import { wharfHome } from '../../base/paths'
import type { SpecInput } from '../../workflows/open-spec'
import { printJson, printNote, printWarning } from '../terminal'
import { inputOptions, refuseTwoStandardInputs, type SpecFlags } from './flags'

export interface MergeOpenApiFlags extends SpecFlags {
  session?: string[]
  output?: string
  format?: string
  json?: boolean
  /** Exit with 1 if there are clashes. */
  strict?: boolean
}

/** `wharf merge --openapi`. */
export async function mergeOpenApi(given: string[], flags: MergeOpenApiFlags): Promise<void> {
  const output = flags.output === '-' ? undefined : flags.output
  const format = flags.format ?? formatOfName(output)
  if (format !== 'json' && format !== 'yaml')
    throw new WharfError('usage', 'With --openapi, --format is yaml or json.')
  if (flags.json && !output)
    throw new WharfError('usage', '--json needs --output, because the spec would go to standard output too.')
  refuseTwoStandardInputs(given)
  const options = inputOptions(flags)
  const inputs: SpecInput[] = []
  for (const each of given)
    for (const location of (await specsIn(each, options))?.specs ?? [each]) inputs.push({ location })
  for (const id of flags.session ?? []) {
    const { sessionSpecInput } = await import('../../sessions/spec/session-description')
    inputs.push(await sessionSpecInput(wharfHome(), { id }, printWarning))
  }
  const result = await mergeSpecs(inputs, output, { ...options, format })
  if (flags.strict && result.clashes.length > 0) process.exitCode = 1
  if (flags.json) return printJson(result)
  result.warnings.forEach(printWarning)
  for (const { source, path, message } of result.clashes)
    printNote(inertLine(`clash: ${source}: ${path.join('.')}: ${message}`))
  const facts = [plural(result.operations, 'operation'), plural(result.clashes.length, 'clash', 'clashes')]
  printNote(`Merged ${plural(inputs.length, 'spec')}${output ? ` into ${output}` : ''}: ${facts.join(', ')}.`)
}
