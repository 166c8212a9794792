import { Masker, type MaskerOptions } from '../../shared/secrets'
import type { ExampleMode } from '../../shared/secrets/personal/kinds'
import { PersonalMasker } from '../../shared/secrets/personal/personal-masker'
import type { Traffic } from './traffic'

/** `names` add to those of the traffic's project. */
export interface MaskingOptions extends Pick<MaskerOptions, 'names' | 'findsSuspects'> {
  /** What becomes of personal data. By default it is made up. */
  examples?: ExampleMode
}

/**
 * Reads all of the traffic for its secrets, and then gives `work` a masker that knows them.
 * The traffic can be read again for as long as `work` lasts.
 */
export function withMasker<Result>(
  sources: readonly Traffic[],
  options: MaskingOptions,
  work: (masker: Masker) => Promise<Result>,
): Promise<Result> {
  const names = [...(options.names ?? []), ...sources.flatMap(({ project }) => project.secrets)]
  const personal = options.examples === 'real' ? undefined : new PersonalMasker(options.examples)
  const masker = new Masker({ ...options, names, personal })
  const learnFrom = ([source, ...rest]: readonly Traffic[]): Promise<Result> =>
    source?.rereadable(async (traffic) => {
      for await (const batch of traffic.allExchanges?.() ?? traffic.exchanges())
        for (const { exchange } of batch) masker.learn(exchange)
      return learnFrom(rest)
    }) ?? work(masker)
  return learnFrom(sources)
}
