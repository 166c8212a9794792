// Masking knows secrets by their names and by well-known spellings. A description gets published, and
// an example is worth little, so here whatever merely might be a credential is held back too.
import { holdsSecretValue, isSecretName } from '../../shared/secrets'
import { memoize } from '../../shared/memoize'
import type { Scalars } from './summary/scalars'
import { spellingOf } from './summary/spelling'
import { isOwnIdField } from './vocabulary'
import { singularWords, wordsOf } from './words'

const LONG_RUN = /[\w+=-]{20,}/g
const AUTHORIZATION = /^(?:Basic|Bearer|Token) [\w.+/=-]{8,}$/
const LONGEST_ID = 40
/** Things whose very id lets its holder in, and the steps to which such ids are sent. */
const BEARER_WORDS =
  /(?:^| )(?:session|invite|invitation|login|reset|verify|verification|confirm|activate|unsubscribe|magic link)$/

/** Whether text holds a long random run. With `isId`, one that is no longer than ids are may pass. */
export function mayBeCredential(text: string, isId: boolean = false): boolean {
  if (text.length < 14) return false
  if (holdsSecretValue(text) || AUTHORIZATION.test(text)) return true
  if (isId && text.length <= LONGEST_ID) return false
  return (text.match(LONG_RUN) ?? []).some((run) => spellingOf(run) === 'id')
}

/** Whether any text in a thing of this name may be a credential, as in `credentials` or `api keys`. */
export const isCredentialLabel: (label: string) => boolean = memoize((label) => {
  const phrase = singularWords(label).join(' ')
  return isSecretName(phrase) || BEARER_WORDS.test(phrase)
})

/** Such as `id`, `orderId` and `user_ids`. */
export function isIdField(key: string): boolean {
  return isOwnIdField(singularWords(wordsOf(key).at(-1) ?? '')[0] ?? '')
}

/** The values of a field or header, without an example that might be a credential. */
export function withSafeExample<Values extends Scalars>(values: Values, key: string): Values {
  const { example } = values
  return example !== undefined && mayBeCredential(example, isIdField(key))
    ? { ...values, example: undefined }
    : values
}
