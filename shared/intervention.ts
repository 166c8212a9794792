import type { Exchange, Pair } from './exchange'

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

/** The request headers that reached the server as the client sent them, and the others' names in lower case. */
export function splitRuledHeaders({ request, intervention }: Exchange): { kept: Pair[]; ruled: string[] } {
  const original = intervention?.request?.headers ?? request.headers
  const valuesIn = (headers: Pair[], name: string): string =>
    headers.flatMap(([key, value]) => (key.toLowerCase() === name ? `${value}\n` : [])).join('')
  const names = new Set([...original, ...request.headers].map(([name]) => name.toLowerCase()))
  const ruled = [...names].filter((name) => valuesIn(original, name) !== valuesIn(request.headers, name))
  return { kept: original.filter(([name]) => !ruled.includes(name.toLowerCase())), ruled }
}

/** The exchange with what rules replaced put back, if they replaced anything. */
export function originalExchange({ intervention, ...shown }: Exchange): Exchange | undefined {
  const { request, response } = intervention ?? {}
  if (!request && !response) return undefined
  return { ...shown, ...(request && { request }), ...(response && { response, error: undefined }) }
}

/**
 * Applies `change` to each original that an exchange holds, as an exchange of its own. A response goes with the
 * request that the server got, since that decides what in it is secret.
 */
export function mapOriginals(exchange: Exchange, change: (original: Exchange) => Exchange): Exchange {
  const { intervention } = exchange
  if (!intervention?.request && !intervention?.response) return exchange
  const { request, response } = intervention
  return {
    ...exchange,
    intervention: {
      ...intervention,
      ...(request && { request: change({ request, response: { status: 0, headers: [] } }).request }),
      ...(response && { response: change({ request: exchange.request, response }).response }),
    },
  }
}
