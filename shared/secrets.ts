// What counts as a secret. `masking.ts` applies these rules to traffic.
import { memoize } from './memoize'
import type { ExchangeDocs } from './exchange'

/** Stands where a secret stood. */
export const MASK = 'REDACTED'
/** Still shaped like a JSON Web Token, so that a description made from masked traffic can say so. */
export const MASKED_JWT = `eyJhbGciOiJub25lIn0.e30.${MASK}`

const SECRET_ENDING = new RegExp(
  `(?:${[
    'pass(?:word|wd|phrase|code)s?(?:confirm(?:ation)?|hash|\\d)?',
    'secrets?',
    'token',
    'credentials?',
    'authorization',
    'cookies?',
    'signature',
    'assertion',
    'jwt',
    '(?:api|app|application|access|auth|secret|private|session|signing|encryption|subscription|client|consumer|license|master|account|functions)keys?',
    'sess(?:ion)?id',
    'codeverifier',
    '(?:auth|authorization|recovery|backup|security|verification)codes?',
    'connectionstring',
    'cardnumber',
    'saml(?:response|request)',
  ].join('|')})(?:value)?$`,
)
/** Too short to be looked for inside other words. */
const SECRET_LAST_WORD =
  /(?:^| )(?:pwd?|pass|pin|otp|totp|cvv|cvc|ssn|auth|authentication|bearer|csrf|xsrf|sig|hmac)$/
/** Pagination cursors are often called tokens, but are not secrets. */
const CURSOR = /(?:page|next|prev|previous|continuation|pagination|cursor|sync|skip|delta|idempotency)token$/
/** In a URL or a form these are credentials when their value is long, and ordinary words otherwise. */
const SECRET_WHEN_LONG = /^(?:key|code|sid|session|ticket|appid)$/i
const LONG_VALUE = 16

const MAX_NAME_LENGTH = 100

/** Whether a header, parameter or field of this name holds a secret, in any spelling of the name. */
export function isSecretName(name: string): boolean {
  return endsAsSecret(name.length > MAX_NAME_LENGTH ? name.slice(-MAX_NAME_LENGTH) : name)
}

const endsAsSecret = memoize((name) => {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, ' ')
    .trim()
  const joined = words.replaceAll(' ', '')
  return (SECRET_ENDING.test(joined) && !CURSOR.test(joined)) || SECRET_LAST_WORD.test(words)
})

/** For query and form parameters. */
export function isSecretParameter(name: string, value: string): boolean {
  return isSecretName(name) || (value.length >= LONG_VALUE && SECRET_WHEN_LONG.test(name))
}

/** Whether the source of an exchange says that this header or query parameter carries an API key. */
export function isDeclaredKey(
  docs: ExchangeDocs | undefined,
  place: 'header' | 'query',
  name: string,
): boolean {
  const isSame = (other: string): boolean =>
    place === 'header' ? other.toLowerCase() === name.toLowerCase() : other === name
  return docs?.parameters?.some((each) => each.apiKey && each.in === place && isSame(each.name)) ?? false
}

/** Credentials that are recognisable by their format, wherever they appear. */
const SECRET_VALUE = new RegExp(
  [
    String.raw`(?<![\w-])eyJ[\w-]{8,}\.[\w-]{2,}\.[\w-]*`,
    String.raw`-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----[\w\s+/=\\:,]*(?:-----END [A-Z ]{0,20}PRIVATE KEY-----)?`,
    String.raw`\b(?:AKIA|ASIA)[A-Z\d]{16}\b`,
    String.raw`\bAIza[\w-]{35}`,
    String.raw`\b(?:gh[pousr]_|github_pat_|glpat-|xox[abprs]-|[sr]k_(?:live|test)_|whsec_|ya29\.)[\w-]{16,}`,
    String.raw`\bsk-[\w-]{32,}`,
    String.raw`\bBearer [\w.~+/=-]{20,}`,
  ].join('|'),
  'g',
)

export function holdsSecretValue(text: string): boolean {
  return text.search(SECRET_VALUE) >= 0
}

export function maskSecretValues(text: string): string {
  return text.replace(SECRET_VALUE, (secret) =>
    secret.startsWith('Bearer ') ? `Bearer ${maskWhole(secret.slice('Bearer '.length))}` : maskWhole(secret),
  )
}

/** What stands in for a value that is known to be a secret. */
export function maskWhole(secret: string): string {
  if (secret === '') return secret
  return /^eyJ[\w-]+\.[\w-]+\.[\w-]*$/.test(secret) ? MASKED_JWT : MASK
}
