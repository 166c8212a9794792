import { memoize } from '../../../shared/memoize'
import { spellingOf } from '../summary/spelling'
import { isWrapperKey, PLACEHOLDERS } from '../vocabulary'
import { singularWords } from '../words'

const DATA_KEYS = [
  // Addresses and phrases
  /^[^@$].*[\s/:]|^@[\w-]+\/|^\/$/,
  // File names and versions
  /^\w[^.]*\.[a-z\d]{1,4}$|^v?\d+(?:\.\d+)+/,
  // Fingerprints and serial numbers
  /^[A-Z\d]{4,}(?:-[A-Z\d]{4,}){2,}$/,
  // Codes such as `EUR`, `en-GB` and `eu-west-1`
  /^[A-Z]{2,3}$|^[a-z]{2}[-_][A-Z]{2}$|^[a-z]{2}-[a-z]+-?\d$/,
]

/** Whether a key is spelt like a value, and not like the name of a field. */
export const isDataKey: (key: string) => boolean = memoize(
  (key) => DATA_KEYS.some((pattern) => pattern.test(key)) || spellingOf(key) === 'id',
)

/** What one of the things under this key is called: `pull_requests` gives `pull request`. */
export const labelOfKey: (key: string) => string = memoize((key) => singularWords(key).join(' '))

/** The label of the objects under `key`, in an object that is labelled `owner`. */
export function labelBelow(owner: string, key: string): string {
  if (isWrapperKey(key) || isDataKey(key) || /^\d/.test(key) || PLACEHOLDERS.has(key)) return owner
  return key === 'attributes' || key === 'relationships' ? `${owner} ${key}` : labelOfKey(key)
}
