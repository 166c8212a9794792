import { Option } from 'commander'
import { EXAMPLE_MODES, type ExampleMode } from '../../../shared/secrets/personal/kinds'

export interface ExamplesFlag {
  examples?: ExampleMode
}

export function examplesOption(description: string): Option {
  return new Option('--examples <mode>', description).choices(EXAMPLE_MODES)
}
