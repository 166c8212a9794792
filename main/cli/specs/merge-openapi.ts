import { WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { inertLine } from '../../../shared/inert-line'
import { mergeSpecs } from '../../workflows/merge'
import { specsIn } from '../../workflows/find-specs'
import { formatOfName } from '../../openapi/document/spec-text'
import { writeLocation } from '../../storage/locations'
import { refuseOverwritingInput } from '../../workflows/overwrite-guard'
import { printJson, printNote, printWarning } from '../terminal'
import { inputOptions, refuseTwoStandardInputs, type SpecFlags } from './flags'

export interface MergeOpenApiFlags extends SpecFlags {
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
  const locations: string[] = []
  for (const location of given) locations.push(...((await specsIn(location, options))?.specs ?? [location]))
  const { text, parts, ...result } = await mergeSpecs(
    locations.map((location) => ({ location })),
    format,
    options,
  )
  refuseOverwritingInput(output, parts)
  if (output) await writeLocation(output, text)
  else process.stdout.write(text)
  if (flags.strict && result.clashes.length > 0) process.exitCode = 1
  if (flags.json) return printJson(result)
  result.warnings.forEach(printWarning)
  for (const { source, path, message } of result.clashes)
    printNote(inertLine(`clash: ${source}: ${path.join('.')}: ${message}`))
  const facts = [plural(result.operations, 'operation'), plural(result.clashes.length, 'clash', 'clashes')]
  printNote(
    `Merged ${plural(locations.length, 'spec')}${output ? ` into ${output}` : ''}: ${facts.join(', ')}.`,
  )
}
