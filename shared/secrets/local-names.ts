// Names that are secret in one exchange only, because of what stands near them.
import type { ExchangeRequest } from '../exchange'
import { secretAliasesIn, secretVariablesIn } from './graphql'
import type { Walk } from './walk'

/** The private members of a JSON Web Key (RFC 7518, section 6). */
const PRIVATE_JWK_MEMBERS = ['d', 'p', 'q', 'dp', 'dq', 'qi', 'k']
/** That of a random number generator is a number, or short. */
const LONG_SEED = /"seed": ?"(?!\d+")[^"]{16}/

/** For a body, a frame or a parameter. */
export function addNamesOfText(walk: Walk, text: string): void {
  if (text.includes('"kty"')) for (const name of PRIVATE_JWK_MEMBERS) walk.localNames.add(name)
  if (LONG_SEED.test(text)) walk.localNames.add('seed')
  if (walk.place === 'response body') return
  for (const name of secretVariablesIn(walk, text)) walk.localNames.add(name)
  if (text.includes('authorization_code')) walk.localNames.add('code')
}

export function addNamesOfRequest(walk: Walk, { path, query, body }: ExchangeRequest): void {
  addNamesOfText(walk, body?.text ?? '')
  for (const [, value] of query) addNamesOfText(walk, value)
  const has = (wanted: string): boolean => query.some(([name]) => name === wanted)
  if (has('code') && has('state') && /callback|oauth|redirect/i.test(path)) walk.localNames.add('code')
}

/** Takes the place of the request's names. */
export function turnToNamesOfResponse(walk: Walk, { query, body }: ExchangeRequest): void {
  walk.localNames.clear()
  const texts = [
    body?.text ?? '',
    ...query.flatMap(([name, value]) => (name === 'query' ? `query ${value}` : [])),
  ]
  for (const name of texts.flatMap((text) => secretAliasesIn(walk, text))) walk.localNames.add(name)
}
