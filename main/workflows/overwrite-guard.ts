import { WharfError } from '../../shared/errors'
import { isSameLocation } from '../storage/same-location'

/** For a command whose output is another kind of file than its inputs, so that replacing one is a slip. */
export function refuseOverwritingInput(output: string | undefined, inputs: readonly string[]): void {
  if (output === undefined || output === '-') return
  if (inputs.some((input) => isSameLocation(input, output)))
    throw new WharfError('usage', `${output} is an input, and would be overwritten. Name another output.`)
}
