// What the name of a request's field or parameter says about its part in the call. General English of APIs.
import { memoize } from '../../../shared/memoize'
import { isKindField, isWrapperKey } from '../vocabulary'
import { singularWords, wordSet, wordsOf } from '../words'

export type InputRole =
  /** It says what, which or of what kind: `name`, `id`, `message`, `type`. */
  | 'essence'
  /** It points to another thing: `customer_id`. */
  | 'reference'
  /** It adorns the thing or tunes the call: `description`, `sort`. */
  | 'extra'
  /** The server sets it, and the client only sends it back: `created_at`. */
  | 'echo'

const ESSENCE_WORDS =
  wordSet(`name title username login email password key slug handle url uri href path subject
  id uuid guid sha ref sku body text message content value query q term summary amount quantity file`)
const REFERENCE_WORDS = wordSet('id uuid guid sha')
const EXTRA_WORDS =
  wordSet(`description note comment tag label metadata meta option setting preference relationship
  filter sort order direction page limit offset cursor size timezone locale color colour priority status format
  include expand field`)
const SET_BY_SERVER = /^(?:last )?(?:created|updated|modified)\b/

export const roleOf: (name: string) => InputRole | undefined = memoize((name) => {
  const words = singularWords(name)
  const last = words.at(-1) ?? ''
  if (name === '_links' || SET_BY_SERVER.test(wordsOf(name).join(' '))) return 'echo'
  if (EXTRA_WORDS.has(last)) return 'extra'
  if (words.length > 1) return REFERENCE_WORDS.has(last) ? 'reference' : undefined
  return ESSENCE_WORDS.has(last) || isKindField(name) || (last && isWrapperKey(name)) ? 'essence' : undefined
})
