import { isObject } from '../../../shared/exact-json'
import type { ExchangeRequest, Pair, ParameterDocs } from '../../../shared/exchange'
import { fieldsOf, textOf, type Fields } from '../lenient-fields'
import { itemsOf } from './items'
import type { Variables } from './variables'

export interface Credential {
  in: 'header' | 'query'
  pair: Pair
}

const PLAIN_TYPES = new Set(['noauth', 'bearer', 'basic', 'apikey', 'oauth2'])

/** Postman works these out as it sends. Only the scheme is known, which is all that a description needs. */
const SIGNED_SCHEMES = new Map([
  ['digest', 'Digest'],
  ['hawk', 'Hawk'],
  ['oauth1', 'OAuth'],
  ['awsv4', 'AWS4-HMAC-SHA256'],
  ['ntlm', 'NTLM'],
  ['edgegrid', 'EG1-HMAC-SHA256'],
  ['jwt', 'Bearer'],
  ['asap', 'Bearer'],
])

/** An item's own auth, or else what it inherits. `noauth` is a setting too, and so ends the inheritance. */
export function authOf(own: unknown, inherited: Fields): Fields {
  return isObject(own) && own.type && own.type !== 'inherit' ? own : inherited
}

export function isKnownAuth({ type }: Fields): boolean {
  return type === undefined || PLAIN_TYPES.has(textOf(type)) || SIGNED_SCHEMES.has(textOf(type))
}

export function credentialOf(auth: Fields, variables: Variables): Credential | undefined {
  const type = textOf(auth.type)
  const setting = (name: string): string => variables.fill(settingOf(auth[type], name))
  const authorization = (value: string): Credential => ({ in: 'header', pair: ['Authorization', value] })
  switch (type) {
    case 'bearer':
      return authorization(`Bearer ${setting('token') || '{{token}}'}`)
    case 'basic':
      return authorization(
        `Basic ${Buffer.from(`${setting('username')}:${setting('password')}`).toString('base64')}`,
      )
    case 'apikey':
      return {
        in: setting('in') === 'query' ? 'query' : 'header',
        pair: [setting('key') || 'X-API-Key', setting('value') || '{{apiKey}}'],
      }
    case 'oauth2': {
      const token = setting('accessToken') || '{{accessToken}}'
      if (setting('addTokenTo') === 'queryParams') return { in: 'query', pair: ['access_token', token] }
      return authorization(`${setting('headerPrefix').trim() || 'Bearer'} ${token}`)
    }
    default:
      return SIGNED_SCHEMES.has(type)
        ? authorization(`${SIGNED_SCHEMES.get(type)} {{credentials}}`)
        : undefined
  }
}

/** An API key can have any name, so it is marked in the docs for masking and inference to recognise. */
export function withKeyNoted(
  parameters: ParameterDocs[],
  request: ExchangeRequest,
  auth: Fields,
  variables: Variables,
): ParameterDocs[] {
  const key = auth.type === 'apikey' ? credentialOf(auth, variables) : undefined
  if (!key) return parameters
  const [name] = key.pair
  const sent = key.in === 'header' ? request.headers : request.query
  if (!sent.some(([other]) => other.toLowerCase() === name.toLowerCase())) return parameters
  // A disabled parameter of the same name would describe the key a second time.
  const others = parameters.filter((other) => !other.optional || other.in !== key.in || other.name !== name)
  return [...others, { in: key.in, name, apiKey: true }]
}

/** Settings are an object in v2.0, and a list of keys and values in v2.1. */
function settingOf(settings: unknown, name: string): unknown {
  return Array.isArray(settings)
    ? itemsOf(settings).findLast(({ key }) => key === name)?.value
    : fieldsOf(settings)[name]
}
