import { addCount, byFrequency } from '../collections'
import { idStyleOf, spellingOf } from '../summary/spelling'
import { isKindField, isLocale, isOwnIdField, isVersion, namesAThing } from '../vocabulary'
import { camelCase, singularWords, wordsOf } from '../words'
import { filePathEcho } from './evidence'
import type { Member, Step } from './templates'

const STANDS_ALONE = /^(?:username|email|sku|date|namespace|locale|version)$/
/** Such as `cus_9zQx`. */
const PREFIXED_ID = /^[a-z]{2,6}_(?=.*[A-Z\d])[A-Za-z\d]{4,}$/

/** The thing comes from the segment before, and the attribute from the field that repeats the value. */
export function nameParameter(step: Step, before: readonly Step[]): string {
  const { members } = step
  if (members.some(({ profile }) => filePathEcho(profile))) return 'path'
  const datePart = datePartOf([...before, step])
  if (datePart) return datePart
  const thing = thingBefore(before)
  if (thing[0] === 'by' && thing[1]) return thing[1]
  if (thing.length === 1 && /^(?:slug|name|uid|uuid|id|isbn|version)$/.test(thing[0]!)) return thing[0]!
  const [field, holder] = commonEcho(members)?.split('.').reverse() ?? []
  const words =
    field === undefined ? [attributeBySpelling(members)] : isOwnIdField(field) ? ['id'] : singularWords(field)
  // `deleted_order_id` is still just the order's id.
  if (words.length > 2 && thing.includes(words.at(-2)!)) return camelCase(words.slice(-2))
  if (words.length !== 1 || (field !== undefined && !namesAThing(field)) || STANDS_ALONE.test(words[0]!))
    return camelCase(words)
  // The first of two parameters mostly picks what the second belongs to.
  const owner =
    holder !== undefined &&
    !/^(?:info|meta)$/.test(holder) &&
    members.every(({ profile }) => profile.methods.size === 0) &&
    singularWords(holder)
  if (owner && owner.at(-1) !== thing.at(-1)) return camelCase(words[0] === 'id' ? [...owner, 'id'] : owner)
  return camelCase(thing.at(-1) === words[0] ? thing : [...thing, ...words])
}

const DATE_PARTS: [name: string, pattern: RegExp][] = [
  ['year', /^(?:19|20)\d\d$/],
  ['month', /^(?:0?[1-9]|1[0-2])$/],
  ['day', /^(?:0?[1-9]|[12]\d|3[01])$/],
]

/** For the last of `/2024/03/15`. A year by itself is as likely an id, unless a month follows it. */
function datePartOf(steps: readonly Step[]): string | undefined {
  const fits = (step: Step | undefined, part: number): boolean =>
    Boolean(step?.isParameter && step.members.every(({ text }) => DATE_PARTS[part]![1].test(text)))
  const part = DATE_PARTS.findIndex((_, last) =>
    DATE_PARTS.slice(0, last + 1).every((_, part) => fits(steps.at(part - last - 1), part)),
  )
  const isLoneYear = part === 0 && !steps.at(-1)!.members.every(({ profile }) => profile.hasIdChild)
  return isLoneYear ? undefined : DATE_PARTS[part]?.[0]
}

/** The words for one of the collection that stands before, if one does. */
function thingBefore(steps: readonly Step[]): string[] {
  const last = steps.at(-1)
  const isOwner = last?.isParameter && last.members.every(({ profile }) => profile.methods.size === 0)
  const step = isOwner ? steps.at(-2) : last
  if (!step || step.isParameter || isVersion(step.pattern.slice(1))) return []
  return singularWords(step.pattern)
    .slice(-2)
    .filter((word) => /^[a-z]/.test(word) && word !== 'api')
}

/** Of fields that repeat as many values, an earlier one here makes the better name. */
const BEST_FIELDS = ['id', 'slug', 'key', 'login', 'number', 'code', 'name']

/** The field that repeats the most values, in shallow places above all. */
export function commonEcho(members: readonly Member[]): string | undefined {
  const votes = new Map<string, number>()
  for (const { profile } of members) {
    for (const [path, depth] of profile.echoes) {
      const field = path.slice(path.lastIndexOf('.') + 1)
      if (isKindField(field) || wordsOf(field).length === 0) continue
      const rank = BEST_FIELDS.indexOf(field)
      const merit = (namesAThing(field) ? 100 : 10) + (rank < 0 ? 0 : 100 - rank)
      addCount(votes, path, Math.round((100 * merit) / Math.max(depth, 1)))
    }
  }
  return byFrequency(votes)[0]
}

function attributeBySpelling(members: readonly Member[]): string {
  const texts = members.map(({ text }) => text)
  if (texts.every(isLocale) && texts.some((text) => text.length > 2 || text === 'en')) return 'locale'
  if (texts.every((text) => /^v?\d+\.\d+\.\d+(?:-[\w.]+)?$/.test(text))) return 'version'
  const styles = new Set(texts.map(idStyleOf))
  const [style] = styles
  if (styles.size === 1 && (style === 'date' || style === 'email')) return style
  return texts.some((text) => spellingOf(text) === 'id' || PREFIXED_ID.test(text) || /\d\d|^\{/.test(text))
    ? 'id'
    : 'name'
}
