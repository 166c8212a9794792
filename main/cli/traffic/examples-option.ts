import { Option } from 'commander'
import { EXAMPLE_MODES, type ExampleMode } from '../../../shared/secrets/personal/kinds'

export interface ExamplesFlag {
  examples?: ExampleMode
}

export function examplesOption(description: string): Option {
  return new Option('--examples <mode>', description).choices(EXAMPLE_MODES)
}

/** For commands that write the traffic itself. */
export function personalDataOption(): Option {
  return examplesOption('personal data: safe makes it up (the default), real keeps it, none masks it')
}
