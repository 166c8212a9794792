import { memoize } from '../../../shared/memoize'
import { capitalised } from '../words'

const HEADER_WORDS = new Map(
  ['API', 'ID', 'ETag', 'RateLimit', 'CSRF', 'XSRF'].map((word) => [word.toLowerCase(), word]),
)

/** `x-api-key` gives `X-API-Key`. Names are compared in lower case, since HTTP/2 sends them so. */
export const headerCase: (name: string) => string = memoize((name) =>
  name.includes('_')
    ? name
    : name.replace(/[a-z\d]+/g, (word) => HEADER_WORDS.get(word) ?? capitalised(word)),
)
