// What the characters of a value say about it, whatever it is called.
import { decodeBase64Text } from './encodings'

/** Stands where a secret stood. */
export const MASK = 'REDACTED'
/** Still shaped like a JSON Web Token, so that a description made from masked traffic can say so. */
export const MASKED_JWT = `eyJhbGciOiJub25lIn0.e30.${MASK}`

/** What stands in for a value that is known to be a secret. */
export function maskWhole(secret: string): string {
  if (secret === '') return secret
  return /^eyJ[\w-]+\.[\w-]+\.[\w-]*$/.test(secret) ? MASKED_JWT : MASK
}

const CARD = String.raw`(?:4\d{3}|5[1-5]\d\d|2[2-7]\d\d|35\d\d|6[0257]\d\d)(?:[ -]?\d{4}){3}|3[47]\d\d[ -]?\d{6}[ -]?\d{5}|3(?:0[0-5]|[68]\d)\d[ -]?\d{6}[ -]?\d{4}`

/** Credentials that are recognisable by their format, wherever they appear. Some are only candidates: see `secretIn`. */
const SECRET_FORMAT = new RegExp(
  [
    String.raw`(?<![\w-])eyJ[\w-]{8,}\.[\w-]{2,}\.[\w-]*`,
    String.raw`-----BEGIN [A-Z ]{0,20}PRIVATE KEY(?: BLOCK)?-----(?:[\w\s+/=\\:,.]|-(?!-)){0,20000}(?:-----END [A-Z ]{0,20}PRIVATE KEY(?: BLOCK)?-----)?`,
    String.raw`\b(?:AKIA|ASIA)[A-Z\d]{16}\b`,
    String.raw`\bAIza[\w-]{35}`,
    String.raw`\b(?:gh[pousr]_|github_pat_|glpat-|xox[abprs]-|[sr]k_(?:live|test)_|whsec_|ya29\.|hv[sb]\.|AGE-SECRET-KEY-)[\w-]{16,}`,
    String.raw`\bsk-[\w-]{32,}`,
    String.raw`:AA[\w-]{33}\b(?<=\d{6}:.{35})`,
    String.raw`\$(?:2[abxy]|argon2(?:id|[id])|scrypt|pbkdf2[\w-]{0,10}|apr1|[156yPHS])\$[\w./+=,$-]{20,}`,
    String.raw`\b(?:pbkdf2[_:]sha\d+|scrypt)[$:][\w./+=:$]{20,}|\{S?SHA\d{0,3}\}[\w+/=]{20,}|SCRAM-SHA-256\$[\w+/=:$]{20,}`,
    String.raw`\b(?:[Bb]earer|Basic|[Tt]oken) [\w.~+/|-]{6,}={0,2}(?![\w="]*=)`,
    String.raw`\b(?:${CARD})\b`,
  ].join('|'),
  'g',
)
const SCHEME = /^(?:[Bb]earer|Basic|[Tt]oken) /

export type SecretFormat = 'token' | 'private key' | 'password hash' | 'card number'

/** The secret within a match of `SECRET_FORMAT`, if there is one. */
function secretIn(match: string, text: string, start: number): [string, SecretFormat] | undefined {
  const scheme = SCHEME.exec(match)?.[0]
  if (scheme) {
    const value = match.slice(scheme.length).replace(/\.{1,3}$/, '')
    if (scheme === 'Basic ') return decodeBase64Text(value)?.includes(':') ? [value, 'token'] : undefined
    // After "token" or "bearer", a sentence may simply go on.
    const isSecret = scheme === 'Bearer ' ? value.length >= 20 || !isWords(value) : holdsRandomRun(value)
    return isSecret || holdsSecretValue(value) ? [value, 'token'] : undefined
  }
  if (/^\d/.test(match)) {
    // Inside an address, a longer id or a fraction, such digits are something else.
    const isApart =
      !/[/.:_-]$/.test(text[start - 1] ?? '') && !/^(?:[/_-]|\.\d)/.test(text.substr(start + match.length, 2))
    return isApart && isCardNumber(match) ? [match, 'card number'] : undefined
  }
  if (match.startsWith('-')) return [match, 'private key']
  return [match, /^[${]|^(?:pbkdf2|scrypt|SCRAM)/.test(match) ? 'password hash' : 'token']
}

/** Rewrites each secret of a known format. */
export function replaceSecretValues(
  text: string,
  replace: (secret: string, format: SecretFormat) => string,
): string {
  return text.replace(SECRET_FORMAT, (match, start: number) => {
    const found = secretIn(match, text, start)
    return found ? match.replace(found[0], () => replace(...found)) : match
  })
}

export function maskSecretValues(text: string): string {
  return replaceSecretValues(text, maskWhole)
}

/** Quick, and now and then true of a text that holds none. */
export function mayHoldSecretValue(text: string): boolean {
  return text.search(SECRET_FORMAT) >= 0
}

export function holdsSecretValue(text: string): boolean {
  let holds = false
  replaceSecretValues(text, (secret) => ((holds = true), secret))
  return holds
}

const WHOLE_CARD = new RegExp(`^(?:${CARD})$`)

/** By its issuer's prefix, its length and its check digit. */
export function isCardNumber(text: string): boolean {
  if (!WHOLE_CARD.test(text)) return false
  const digits = [...text.replace(/\D/g, '')].reverse().map(Number)
  const weighted = digits.map((digit, index) => (index % 2 ? digit * 2 - (digit > 4 ? 9 : 0) : digit))
  return weighted.reduce((sum, each) => sum + each) % 10 === 0
}

/** Such as `admin`, `Swordfish`, `read_only` and `ROLE_USER`. */
export function isWords(text: string): boolean {
  return (
    text.length <= 100 && text.split(/[-_. ]/).every((word) => /^(?:\p{Lu}?\p{Ll}*|\p{Lu}+)$/u.test(word))
  )
}

export function isUuid(text: string): boolean {
  return /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text)
}

export function isDate(text: string): boolean {
  return /^\d{4}-\d\d-\d\d(?:[T ][\d:.+Z -]+)?$/.test(text)
}

/** Random characters change between digits, capitals and small letters far more often than words do. */
export function looksRandom(chunk: string): boolean {
  if (chunk.length < 8) return false
  const runs = chunk.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? []
  const digitRuns = runs.filter((run) => run.charCodeAt(0) <= 57).length
  if (digitRuns >= 3) return true
  return runs.length >= 4 && chunk.length / runs.length < (digitRuns > 0 ? 3 : 2.5)
}

const MIN_RANDOM_LENGTH = 16
const MAX_RANDOM_LENGTH = 4096

function holdsRandomRun(text: string): boolean {
  if (text.length < MIN_RANDOM_LENGTH || text.length > MAX_RANDOM_LENGTH) return false
  return /^(?=.*[a-f])(?=.*\d)[\da-f]+$/i.test(text) || text.split(/[^A-Za-z\d]+/).some(looksRandom)
}

/** Whether the whole of a value is long and random, as keys and ids are, and no address or file name. */
export function isRandomValue(text: string): boolean {
  return (
    text.length >= MIN_RANDOM_LENGTH &&
    text.length <= MAX_RANDOM_LENGTH &&
    /^[\w+/=.~|:%-]+$/.test(text) &&
    !/^\/|:\/\/|\.[a-z]{2,4}$/.test(text) &&
    !isDate(text) &&
    holdsRandomRun(text)
  )
}
