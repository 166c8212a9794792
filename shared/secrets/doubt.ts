// A description gets published, and an example is worth little, so there whatever merely might be a
// credential is held back too. So it is in what a schema-only capture stores.
import { holdsSecretValue, looksRandom, MASK } from './formats'
import { isSecretName, nameTest } from './names'

const LONG_RUN = /[\w+=-]{20,}/g
const MACHINE_MADE = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|\d{5}|^(?=[a-f]*\d)[\da-f]+$/i
const AUTHORIZATION = /^(?:Basic|Bearer|Token) [\w.+/=-]{8,}$/
const LONGEST_ID = 40
/** Things whose very id lets its holder in, and the steps to which such ids are sent. */
const BEARER_WORDS =
  /(?:^| )(?:session|invite|invitation|login|reset|verify|verification|confirm|activate|unsubscribe|magic link)s?$/

/** Whether text holds a long random run. With `isId`, one that is no longer than ids are may pass. */
export function mayBeCredential(text: string, isId: boolean = false): boolean {
  if (text.length < 14) return false
  if (holdsSecretValue(text) || AUTHORIZATION.test(text)) return true
  if (isId && text.length <= LONGEST_ID) return false
  return (text.match(LONG_RUN) ?? []).some(
    (run) => MACHINE_MADE.test(run) || run.split(/[\W_]+/).some(looksRandom),
  )
}

/** Whether any text in a thing of this name may be a credential, as in `credentials` or `api keys`. */
export const isCredentialLabel = nameTest(
  (phrase) =>
    isSecretName(phrase) || isSecretName(phrase.replace(/(?<!s)s$/, '')) || BEARER_WORDS.test(phrase),
)

/** Whether the name of a field or parameter is rather a secret, or the mask of one, than a name. */
export function isKeyShaped(name: string): boolean {
  if (name.includes(MASK) || holdsSecretValue(name)) return true
  // Letters of one case can be random too, but then nobody could pronounce them.
  if (name.match(/[a-z]{16,}|[A-Z]{16,}/g)?.some((run) => /[^aeiouy]{7}|(?:[^aeiouy]{5}.*){2}/i.test(run)))
    return true
  // A long name with a date or number in it, such as `revenue_since_20240101`, is still made of words.
  return mayBeCredential(name) && !/^(?:(?:[A-Z]?[a-z]+|[A-Z]+|\d+)(?:[-_.]|$))+$/.test(name)
}
