import { MASK } from '../../../shared/secrets'
import { sum } from '../collections'
import type { Scalars } from '../summary/scalars'
import { spellingOf } from '../summary/spelling'
import { namesAThing } from '../vocabulary'
import { singularWords, wordSet } from '../words'

const CATEGORY_WORDS =
  wordSet(`status state type kind role level mode priority severity visibility category tier plan
  direction order sort format method action stage phase gender permission scope unit interval frequency side`)
const FREE_TEXT_WORDS =
  wordSet(`title description text body message comment note label summary content query q search
  term user owner author creator by city company first last`)
/** The world has more of these than any traffic shows. */
const OPEN_WORDS =
  wordSet(`region zone timezone tz country nationality province county currency language lang locale location
  datacenter site host domain version model brand vendor manufacturer team department group project org
  organization tenant customer color colour browser os extension ext mimetype topic genre`)
/** Values such as `eu-west-1`, `Europe/Paris`, `en-GB`, `text/css` and `v1.2`, under any name. */
const OPEN_VALUE = /^[a-z]{2}-[a-z]+-?\d[a-z]?$|^[a-z]{2}[-_][A-Z]{2}$|\/|\d\.\d/

const CAUTION_PER_VARIETY = 40
const MAX_VALUES = 10
/** Samples in all, and of the rarest value, for a field named like a category and for any other. */
const NEEDED = { category: { total: 10, rarest: 2, each: 3 }, other: { total: 30, rarest: 5, each: 10 } }

/**
 * The values of a field, if they are probably all that it can take. A value that was seen only once
 * suggests that others were not seen at all, and a single value may be all that one user ever has.
 */
export function enumOf({ choices, format }: Scalars, key: string, variety: number): string[] | undefined {
  if (!choices || format || choices.size < 2 || choices.size > MAX_VALUES) return undefined
  const word = singularWords(key).at(-1) ?? ''
  if (namesAThing(key) || FREE_TEXT_WORDS.has(word) || OPEN_WORDS.has(word)) return undefined
  const needed = CATEGORY_WORDS.has(word) ? NEEDED.category : NEEDED.other
  const caution = 1 + CAUTION_PER_VARIETY * variety
  const total = sum(choices.values())
  if (
    total < Math.floor(needed.total * caution) ||
    total < needed.each * choices.size ||
    Math.min(...choices.values()) < Math.floor(needed.rarest * caution)
  )
    return undefined
  const values = [...choices.keys()].sort()
  return values.some((value) => value.includes(MASK) || OPEN_VALUE.test(value) || spellingOf(value) === 'id')
    ? undefined
    : values
}
