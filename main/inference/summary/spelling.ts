import { memoize } from '../../../shared/memoize'

/**
 * What the characters of a path segment or an object key suggest.
 * An `id` is machine-made, a `word` holds only letters and joiners, and a `name` is anything else.
 */
export type Spelling = 'id' | 'name' | 'word'

export type IdStyle = 'number' | 'uuid' | 'date' | 'hash' | 'email' | 'token'

const ID_STYLES: [IdStyle, RegExp][] = [
  ['number', /^-?\d+$/],
  ['uuid', /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/i],
  ['date', /^\d{4}-\d\d(?:-\d\d(?:[T ][\d:.+Z-]+)?)?$/],
  ['hash', /^(?=[a-f]*\d)[\da-f]{7,}$/i],
  ['email', /^[^@\s]+@[^@\s.]+\.[^@\s]+$/],
]

/** Names of standards, which hold digits and are words all the same. */
const TECHNICAL_TERM =
  /oauth2|saml2|sha(?:1|256|512)|base64|ipv[46]|x509|i18n|l10n|utf-?8|pkcs\d+|(?<![a-z\d])(?:s3|ec2|2fa|3ds|md5|k8s|e2e|b2[bc]|p2p|mp[34]|v\d)(?![a-z\d])/gi

export function idStyleOf(text: string): IdStyle | undefined {
  const style = ID_STYLES.find(([, pattern]) => pattern.test(text))
  if (style) return style[0]
  return /\d{5}/.test(text) ||
    text
      .replace(TECHNICAL_TERM, '-')
      .split(/[^A-Za-z\d]+/)
      .some(looksRandom)
    ? 'token'
    : undefined
}

/** Random characters change between digits, capitals and small letters far more often than words do. */
function looksRandom(chunk: string): boolean {
  if (chunk.length < 8) return false
  const runs = chunk.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g)!
  const digitRuns = runs.filter((run) => run.charCodeAt(0) <= 57).length
  if (digitRuns >= 3) return true
  return runs.length >= 4 && chunk.length / runs.length < (digitRuns > 0 ? 3 : 2.5)
}

export const spellingOf: (text: string) => Spelling = memoize((text) => {
  if (idStyleOf(text)) return 'id'
  return /^[_$]?[A-Za-z]+(?:[-_.][A-Za-z]+)*$/.test(text.replace(TECHNICAL_TERM, 'x')) ? 'word' : 'name'
})
