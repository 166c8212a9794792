import type { Exchange } from '../../../shared/exchange'
import { Masker } from '../../../shared/secrets'

/** `names` are those that the session or its project holds to be secret. */
export function liveMasker(names: readonly string[]): Masker {
  return new Masker({ names, isLive: true })
}

/** A body that cannot be masked is dropped, so that it neither leaks secrets nor fails the other exchanges. */
export function maskSafely(exchange: Exchange, masker: Masker): Exchange {
  try {
    return masker.mask(exchange)
  } catch {
    const { request, response, error, intervention } = exchange
    return masker.mask({
      ...exchange,
      request: { ...request, body: request.body && { truncated: true } },
      response: { ...response, body: response.body && { truncated: true } },
      frames: undefined,
      intervention: intervention && { rules: intervention.rules, isMadeUp: true },
      error: error ?? 'The bodies were not recorded, because their credentials could not be masked.',
    })
  }
}
