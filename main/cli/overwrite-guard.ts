import { realpathSync } from 'node:fs'
import { WharfError } from '../../shared/errors'

/** For a command whose output is another kind of file than its inputs, so that replacing one is a slip. */
export function refuseOverwritingInput(output: string | undefined, inputs: readonly string[]): void {
  if (output === undefined || output === '-') return
  if (inputs.some((input) => isSameLocation(input, output)))
    throw new WharfError('usage', `${output} is an input, and would be overwritten. Name another output.`)
}

export function isSameLocation(a: string, b: string): boolean {
  return identityOf(a) === identityOf(b)
}

function identityOf(location: string): string {
  try {
    return realpathSync.native(location)
  } catch {
    // It is remote, or does not exist yet.
    return location
  }
}
