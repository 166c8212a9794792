import { createHash } from 'node:crypto'
import { capitalised } from './words'

const SUFFIX_LETTERS = 4

/**
 * The first of `choices` that is not taken, which is then added to `taken`. When all are, the first gets a few
 * letters made from `identity`. A number would depend on what else there is, and so change with more traffic.
 */
export function claimFirstFree(taken: Set<string>, choices: readonly string[], identity: string): string {
  let name = choices.find((choice) => !taken.has(choice))
  for (let seed = identity; name === undefined || taken.has(name); seed = name)
    name = choices[0] + lettersOf(seed)
  taken.add(name)
  return name
}

function lettersOf(seed: string): string {
  const bytes = createHash('sha256').update(seed).digest().subarray(0, SUFFIX_LETTERS)
  return capitalised(Array.from(bytes, (byte) => String.fromCharCode(97 + (byte % 26))).join(''))
}
