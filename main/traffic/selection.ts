import type { Exchange, Pair } from '../../shared/exchange'
import { mapOriginals } from '../../shared/intervention'

/** Tests a name against patterns in which `*` stands for anything. Case does not matter. */
export function matcher(patterns: readonly string[]): (name: string) => boolean {
  const sources = patterns.map((pattern) => pattern.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*'))
  const expression = new RegExp(`^(?:${sources.join('|')})$`, 'i')
  return (name) => patterns.length > 0 && expression.test(name)
}

/** A pattern without a port matches any port. */
export function hostMatcher(patterns: readonly string[]): (host: string | undefined) => boolean {
  const matches = matcher(patterns.map((pattern) => pattern.replace(/^\w+:\/\/|\/.*$/g, '')))
  return (host = '') => matches(host) || matches(host.replace(/:\d+$/, ''))
}

export function withoutHeaders(exchange: Exchange, isUnwanted: (name: string) => boolean): Exchange {
  const { request, response, docs } = exchange
  const keep = (headers: Pair[]): Pair[] => headers.filter(([name]) => !isUnwanted(name))
  const parameters = docs?.parameters?.filter(
    (parameter) => parameter.in !== 'header' || !isUnwanted(parameter.name),
  )
  return {
    ...mapOriginals(exchange, (original) => withoutHeaders(original, isUnwanted)),
    request: { ...request, headers: keep(request.headers) },
    response: { ...response, headers: keep(response.headers) },
    docs: docs && { ...docs, parameters: parameters?.length ? parameters : undefined },
  }
}
