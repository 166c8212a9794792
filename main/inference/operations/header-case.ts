import { memoize } from '../../../shared/memoize'
import type { HeaderSpellings } from '../summary/header-spellings'
import { capitalised } from '../words'

const HEADER_WORDS = new Map(
  ['API', 'ID', 'ETag', 'RateLimit', 'CSRF', 'XSRF'].map((word) => [word.toLowerCase(), word]),
)

const usualCase = memoize((name) =>
  name.includes('_')
    ? name
    : name.replace(/[a-z\d]+/g, (word) => HEADER_WORDS.get(word) ?? capitalised(word)),
)

/** A header's name as it was sent. HTTP/2 sends only lower case, and then `x-api-key` gives `X-API-Key`. */
export function headerCase(name: string, spellings: HeaderSpellings): string {
  return spellings.get(name) ?? usualCase(name)
}
