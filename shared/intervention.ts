import type { Exchange } from './exchange'

/**
 * What of an exchange really passed between a client and its API, which is all that may teach a spec.
 * Nothing, if a proxy rule answered in the server's place or asked it something else.
 */
export function genuineExchange(exchange: Exchange): Exchange | undefined {
  if (!exchange.intervention) return exchange
  const { intervention, ...shown } = exchange
  const { isMadeUp, request, response } = intervention
  if (isMadeUp) return undefined
  return {
    ...shown,
    // The server answered other headers than the client's, so neither set is evidence. None means unknown.
    ...(request && { request: { ...request, headers: [] } }),
    ...(response && { response, error: undefined }),
  }
}

/** The exchange with what rules replaced put back, if they replaced anything. */
export function originalExchange({ intervention, ...shown }: Exchange): Exchange | undefined {
  const { request, response } = intervention ?? {}
  if (!request && !response) return undefined
  return { ...shown, ...(request && { request }), ...(response && { response, error: undefined }) }
}

/** Applies `change` to the originals that an exchange holds, as an exchange of their own. */
export function mapOriginals(exchange: Exchange, change: (original: Exchange) => Exchange): Exchange {
  const { intervention } = exchange
  if (!intervention?.request && !intervention?.response) return exchange
  const { request, response } = change({
    request: intervention.request ?? { ...exchange.request, body: undefined },
    response: intervention.response ?? { status: 0, headers: [] },
  })
  return {
    ...exchange,
    intervention: {
      ...intervention,
      ...(intervention.request && { request }),
      ...(intervention.response && { response }),
    },
  }
}
