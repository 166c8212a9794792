// Finds JSON Web Tokens in text, and reads them. No signature is checked.
import { isObject } from '../../../shared/exact-json'
import { plural } from '../../../shared/format'
import { MASKED_JWT } from '../../../shared/secrets/formats'
import type { Tone } from '../../ui/tone'
import { bytesOf } from './readers'

export interface Jwt {
  /** Where it stands in the text. */
  start: number
  end: number
  /** Both are JSON, as it was written. */
  header: string
  payload: string
  claims: Record<string, unknown>
}

/** It starts a word, or follows a percent-encoded character as in `Bearer%20`. */
const JWT = /(e[wy](?<=(?:^|[^\w-]|%[\dA-Fa-f]{2})..)[\w-]{8,})\.([\w-]{3,})\.[\w-]*/g
const UNITS: [name: string, seconds: number][] = [
  ['year', 31_557_600],
  ['month', 2_629_800],
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
]

export function jwtsIn(text: string, limit: number = Infinity): Jwt[] {
  const jwts: Jwt[] = []
  const decode = (part: string): string =>
    new TextDecoder().decode(bytesOf({ text: part, encoding: 'base64' }))
  for (const { 0: whole, 1: head, 2: body, index } of text.matchAll(JWT)) {
    if (whole === MASKED_JWT) continue
    const [header, payload] = [decode(head!), decode(body!)]
    const claims = objectIn(header)?.alg !== undefined && objectIn(payload)
    if (claims && jwts.push({ start: index, end: index + whole.length, header, payload, claims }) >= limit)
      break
  }
  return jwts
}

function objectIn(json: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(json)
    return isObject(value) ? value : undefined
  } catch {
    return undefined
  }
}

/** In milliseconds, for `exp`, `nbf` and `iat`. */
export function timeOfClaim({ claims }: Jwt, name: string): number | undefined {
  const seconds = claims[name]
  return typeof seconds === 'number' && !Number.isNaN(new Date(seconds * 1000).getTime())
    ? seconds * 1000
    : undefined
}

/** A token that was no good when it was sent explains a refusal, which one that has expired since does not. */
export function expiryOf(
  jwt: Jwt,
  sentAt: number | undefined,
  now: number = Date.now(),
): { words: string; tone: Tone } {
  const [expiry, start] = [timeOfClaim(jwt, 'exp'), timeOfClaim(jwt, 'nbf')]
  if (sentAt !== undefined && expiry !== undefined && expiry < sentAt)
    return { words: `expired ${spanInWords(sentAt - expiry)} before it was sent`, tone: 'danger' }
  // The claim counts whole seconds, and clocks differ.
  if (sentAt !== undefined && start !== undefined && start > sentAt + 60_000)
    return { words: `sent ${spanInWords(start - sentAt)} before it was valid`, tone: 'danger' }
  if (expiry === undefined) return { words: 'has no expiry', tone: 'neutral' }
  if (expiry > now) return { words: `expires in ${spanInWords(expiry - now)}`, tone: 'success' }
  return { words: `expired ${spanInWords(now - expiry)} ago`, tone: 'neutral' }
}

function spanInWords(milliseconds: number): string {
  const seconds = milliseconds / 1000
  const [name, size] = UNITS.find(([, each]) => seconds >= each) ?? ['second', 1]
  return plural(Math.round(seconds / size), name)
}
