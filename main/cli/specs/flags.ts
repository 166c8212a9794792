// What the commands that read a description share.
import type { Command } from 'commander'
import { WharfError } from '../../../shared/errors'
import type { InputOptions } from '../../workflows/open-spec'
import { parsePort } from '../options'
import { print, printJson, printWarning } from '../terminal'

export interface SpecFlags {
  fetchRemote?: boolean
}

export interface ServerFlags extends SpecFlags {
  port?: number
  host?: string
  watch?: boolean
}

export function withFetchRemote(command: Command): Command {
  return command.option('--fetch-remote', 'follow $refs to web addresses')
}

export function withServerOptions(command: Command, usualPort: number, spec: string = '<spec>'): Command {
  return withFetchRemote(command)
    .argument(spec, 'an OpenAPI file')
    .option(
      '-p, --port <number>',
      `the port to listen on (default: ${usualPort}, or any free one)`,
      parsePort,
    )
    .option('--host <address>', 'the address to listen on (default: 127.0.0.1, this machine only)')
    .option('-w, --watch', 'follow changes to the spec and the files that it refers to')
}

export function inputOptions({ fetchRemote }: SpecFlags): InputOptions {
  return { fetchRemote, onWarning: printWarning }
}

/** To a location, or else to standard output. What is not text is written as JSON. */
export async function writeResult(result: string | object, output: string | undefined): Promise<void> {
  const isText = typeof result === 'string'
  if (output === undefined || output === '-') return isText ? print(result) : printJson(result)
  const { writeOutput } = await import('../../workflows/write-output')
  await writeOutput(output, `${isText ? result : JSON.stringify(result, null, 2)}\n`)
}

export function refuseTwoStandardInputs(locations: readonly string[]): void {
  if (locations.filter((location) => location === '-').length > 1)
    throw new WharfError('usage', 'Only one input can come from standard input.')
}
