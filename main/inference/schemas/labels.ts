import { memoize } from '../../../shared/memoize'
import { isWrapperKey } from '../vocabulary'
import { singularWords } from '../words'

/** What one of the things under this key is called: `pull_requests` gives `pull request`. */
export const labelOfKey: (key: string) => string = memoize((key) => singularWords(key).join(' '))

/** The label of the objects under `key`, in an object that is labelled `owner`. */
export function labelBelow(owner: string, key: string): string {
  if (isWrapperKey(key)) return owner
  return key === 'attributes' || key === 'relationships' ? `${owner} ${key}` : labelOfKey(key)
}
