import type { Command } from 'commander'
import type { OpenApiVersion } from '../../openapi/generate'
import { printNote, printWarning } from '../terminal'
import { inputOptions, withFetchRemote, type SpecFlags } from './flags'
import { parseVersion } from './version-option'

interface Flags extends SpecFlags {
  version: OpenApiVersion
  output?: string
}

export function registerConvertSpec(convert: Command): void {
  withFetchRemote(convert.command('spec'))
    .description('Write a Swagger 2.0 or OpenAPI description in another version of OpenAPI.')
    .argument('<spec>', 'a file, or - for standard input')
    .option('-v, --version <version>', 'the version to write: 3.0, 3.1 or 3.2', parseVersion, '3.1')
    .option('-o, --output <location>', 'where to write it, which may be the input (default: standard output)')
    .action(run)
}

async function run(location: string, flags: Flags): Promise<void> {
  const [{ convertSpec }, { formatOfName }, { writeOutput }] = await Promise.all([
    import('../../workflows/convert-spec'),
    import('../../openapi/document/spec-text'),
    import('../../workflows/write-output'),
  ])
  const { output, version } = flags
  const format = /\.(?:json|ya?ml)(?:\.\w+)?$/i.test(output ?? '') ? formatOfName(output) : undefined
  const { text, warnings, parts } = await convertSpec(location, version, { ...inputOptions(flags), format })
  await writeOutput(output, text, { inputs: parts })
  for (const warning of warnings) printWarning(warning)
  if (output !== undefined && output !== '-') printNote(`Wrote ${output} in OpenAPI ${version}.`)
}
