import { WharfError } from '../../shared/errors'
import { formatOfName, specText } from '../openapi/document/spec-text'
import type { DocumentFormat } from '../openapi/generate/text'
import { codecOfName, compress } from '../storage/layers/compression'
import { writeLocation } from '../storage/locations'
import { isSameLocation } from '../storage/same-location'

export interface OutputOptions {
  /** Files that the result was made from, and must not replace. */
  inputs?: readonly string[]
  /** The data folder that holds saved connections. */
  home?: string
  signal?: AbortSignal
}

/** Writes a description, or its finished text. The name decides on JSON or YAML, unless `format` does. */
export function writeSpec(
  location: string | undefined,
  spec: object | string,
  { format = formatOfName(location), ...options }: OutputOptions & { format?: DocumentFormat } = {},
): Promise<void> {
  return writeOutput(location, typeof spec === 'string' ? spec : specText(spec, format), options)
}

/** Writes a file whole or not at all, compressed if its name says so. No location, or `-`, is standard output. */
export async function writeOutput(
  location: string | undefined,
  text: string,
  { inputs = [], home, signal }: OutputOptions = {},
): Promise<void> {
  if (location === undefined || location === '-') return void process.stdout.write(text)
  refuseOverwritingInput(location, inputs)
  const codec = codecOfName(location)
  await writeLocation(location, codec ? compress([Buffer.from(text)], codec) : text, { home, signal })
}

/** Where the output is another kind of file than the inputs, replacing one is a slip. Call it before long work too. */
export function refuseOverwritingInput(output: string | undefined, inputs: readonly string[]): void {
  if (output !== undefined && output !== '-' && inputs.some((input) => isSameLocation(input, output)))
    throw overwriteError(output)
}

export function overwriteError(output: string): WharfError {
  return new WharfError('usage', `${output} is an input, and would be overwritten. Name another output.`)
}
