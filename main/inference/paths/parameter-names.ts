import { addCount, byFrequency } from '../collections'
import { idStyleOf, spellingOf } from '../summary/spelling'
import {
  isKindField,
  isLocale,
  isOwnIdField,
  isPathPrefix,
  isVerb,
  isVersion,
  namesAFilePath,
  namesAThing,
} from '../vocabulary'
import { camelCase, isPlural, singularWords, wordsOf } from '../words'
import { filePathEcho } from './evidence'
import type { Member, Step } from './step'

const STANDS_ALONE = /^(?:username|email|sku|date|namespace|locale|version)$/
/** Such as `cus_9zQx`. */
const PREFIXED_ID = /^[a-z]{2,6}_(?=.*[A-Z\d])[A-Za-z\d]{4,}$/
/** They tell apart parameters that would have the same name. */
const QUALIFIERS = ['child', 'third', 'fourth', 'fifth', 'sixth', 'seventh', 'eighth', 'ninth', 'tenth']

/** The thing comes from the segment before, and the attribute from the field that repeats the value. */
export function nameParameter(step: Step, before: readonly Step[]): string {
  const { members, namesake } = step
  if (namesake) return nameParameter({ ...namesake.at(-1)!, namesake: undefined }, namesake.slice(0, -1))
  if (members.filter(({ profile }) => filePathEcho(profile)).length * 2 > members.length) return 'path'
  const datePart = datePartOf([...before, step])
  if (datePart) return datePart
  const thing = thingBefore(before)
  if (thing[0] === 'by' && thing[1]) return thing[1]
  if (thing.length === 1 && /^(?:slug|name|uid|uuid|id|isbn|version)$/.test(thing[0]!)) return thing[0]!
  const [field, holder] = commonEcho(members)?.split('.').reverse() ?? []
  if (step.pattern === '/{+}' && (field === undefined ? !followsCollection(before) : namesAFilePath(field)))
    return 'path'
  const words = field === undefined ? [attributeBySpelling(members)] : attributeOf(field)
  // `deleted_order_id` is still just the order's id.
  if (words.length > 2 && thing.includes(words.at(-2)!)) return camelCase(words.slice(-2))
  if (words.length !== 1 || (field !== undefined && !namesAThing(field)) || STANDS_ALONE.test(words[0]!))
    return camelCase(words)
  // The first of two parameters mostly picks what the second belongs to.
  const owner =
    holder !== undefined &&
    !/^(?:info|meta)$/.test(holder) &&
    step.onlyLeadsToParameter &&
    singularWords(holder)
  if (owner && owner.at(-1) !== thing.at(-1)) return camelCase(words[0] === 'id' ? [...owner, 'id'] : owner)
  if (
    field === undefined &&
    words[0] === 'name' &&
    step.onlyLeadsToParameter &&
    before.every(({ pattern }) => isPathPrefix(pattern.slice(1)))
  )
    return 'owner'
  if (words[0] === 'login' && !/^(?:org|organi[sz]ation|owner)$/.test(thing.at(-1) ?? '')) return 'username'
  return camelCase(thing.at(-1) === words[0] ? thing : [...thing, ...words])
}

/** `name`, or else `childName`, `thirdName` and so on. The result is added to `taken`. */
export function claimParameterName(taken: Set<string>, name: string): string {
  let claimed = name
  for (let count = 0; taken.has(claimed); count++)
    claimed = camelCase([QUALIFIERS[count] ?? 'next', ...wordsOf(count < QUALIFIERS.length ? name : claimed)])
  taken.add(claimed)
  return claimed
}

function attributeOf(field: string): string[] {
  return isOwnIdField(field) ? ['id'] : singularWords(field)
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

export function followsCollection(before: readonly Step[]): boolean {
  const last = before.at(-1)
  return last !== undefined && !last.isParameter && isPlural(last.pattern)
}

/** The words for one of the collection that stands before, if one does. */
export function thingBefore(steps: readonly Step[]): string[] {
  const end = steps.at(-1)?.onlyLeadsToParameter ? -1 : steps.length
  const [outer, step] = [steps.at(end - 2), steps.at(end - 1)]
  if (!step || step.isParameter || isVersion(step.pattern.slice(1))) return []
  const words = thingOf(step)
  if (isPlural(step.pattern) || words.length !== 1 || steps.length < 2 || !outer || outer.isParameter)
    return words
  // `/templates/email` holds e-mail templates, and `/jobs/cancel` acts on a job.
  if (isVerb(words[0]!))
    return isVersion(outer.pattern.slice(1)) || thingOf(outer).length === 0 ? words : thingOf(outer)
  return isPlural(outer.pattern) && !/^(?:by|slug|name|uid|uuid|id|isbn|version)$/.test(words[0]!)
    ? [...words, ...thingOf(outer).slice(-1)]
    : words
}

function thingOf({ pattern, spelledApart }: Step): string[] {
  return singularWords(spelledApart ?? pattern)
    .slice(-2)
    .filter((word) => /^[a-z]/.test(word) && word !== 'api')
}

/** Of fields that repeat as many values, an earlier one here makes the better name. */
const BEST_FIELDS = ['id', 'slug', 'key', 'login', 'number', 'code', 'name']

/** The field that repeats the values most often, in shallow places above all. */
export function commonEcho(members: readonly Member[]): string | undefined {
  const votes = new Map<string, number>()
  const counts = new Map<string, number>()
  for (const { profile, branches } of members) {
    for (const [path, depth] of profile.echoes) {
      const field = path.slice(path.lastIndexOf('.') + 1)
      if (isKindField(field) || wordsOf(field).length === 0) continue
      const rank = BEST_FIELDS.indexOf(field)
      const merit = (namesAThing(field) ? 100 : 10) + (rank < 0 ? 0 : 100 - rank)
      addCount(votes, path, Math.round((100 * merit) / Math.max(depth, 1)))
      for (const { node } of branches) addCount(counts, path, node.echoCounts?.get(path) ?? 0)
    }
  }
  const ranked = byFrequency(votes)
  const [best] = ranked
  // Small numbers agree by chance: the first issue has the id 1 as well as the number 1.
  if (best === undefined || !members.every(({ text }) => /^\d+$/.test(text))) return best
  const holderOf = (path: string): string => path.slice(0, path.lastIndexOf('.') + 1)
  const isRival = (path: string): boolean =>
    holderOf(path) === holderOf(best) && votes.get(path)! * 3 > votes.get(best)!
  return ranked.filter(isRival).sort((a, b) => counts.get(b)! - counts.get(a)!)[0]
}

function attributeBySpelling(members: readonly Member[]): string {
  const texts = members.map(({ text }) => text)
  if (texts.every(isLocale) && texts.some((text) => text.length > 2 || text === 'en')) return 'locale'
  if (texts.every((text) => /^v?\d+\.\d+\.\d+(?:-[\w.]+)?$/.test(text))) return 'version'
  const styles = new Set(texts.map(idStyleOf))
  const [style] = styles
  if (styles.size === 1 && (style === 'date' || style === 'email')) return style
  // What was never found may be spelled anyhow.
  if (
    members.every(({ profile }) => profile.isUnknownToApi) &&
    !texts.some((text) => /^[a-z]+\d?$/.test(text))
  )
    return 'id'
  return texts.some(
    (text) => spellingOf(text) === 'id' || PREFIXED_ID.test(text) || /\d[\da-z]|^\{/i.test(text),
  )
    ? 'id'
    : 'name'
}
