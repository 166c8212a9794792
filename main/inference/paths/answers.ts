import { countShared } from '../collections'
import type { Calls } from '../summary/calls'
import { Kind } from '../summary/scalars'
import { forEachField, type Objects, type Shape } from '../summary/shape'
import { spellingOf } from '../summary/spelling'
import { entitiesOf, type Site } from '../summary/summary'
import { isKindField, isOwnIdField, isWrapperKey } from '../vocabulary'

/** The outline of what one method answers at one path, for comparing with another. */
export interface Answer {
  method: string
  /** The keys of the thing, inside any envelope. */
  keys: Set<string>
  /** The keys of the envelope, or else the same. */
  outerKeys: Set<string>
  isList: boolean
}

const ENVELOPE_DEPTH = 3
const MAX_ENVELOPE_KEYS = 12
const OUTCOME_KEY =
  /^(?:ok|success|status|(?:status_?|err(?:or)?_?)?code|(?:err)?msg|messages?|errors?|request_?id|timestamp)$/i
const CONTENT_KEY = /^(?:data|result|payload|response)$/i
const ABOUT_A_LIST = /meta|links|pag(?:e|in)|included|cursor|count|total|next|prev|limit|offset|size|more/i
/** An object with more objects in it is a thing of its own, such as a configuration. */
const MAX_LIST_PARTS = 3
const SAME_KEYS = 0.7

/** Nothing for a method that never succeeded there. */
export function answerOf(site: Site, method: string, calls: Calls): Answer | undefined {
  if (![...calls.responses.keys()].some((status) => status < 400)) return undefined
  const answer: Answer = { method, keys: new Set(), outerKeys: new Set(), isList: false }
  for (const shape of successShapes(calls)) {
    addKeys(answer.keys, site, shape, 1)
    answer.isList ||= isList(shape)
    if (contentOf(shape)) forEachField(shape.objects!, (key) => answer.outerKeys.add(key))
  }
  return answer.outerKeys.size > 0 ? answer : { ...answer, outerKeys: answer.keys }
}

/** An empty list is like any list. */
export function answerAlike(a: Answer, b: Answer): boolean {
  if (a.method !== b.method || a.isList !== b.isList) return false
  if (a.keys.size === 0 || b.keys.size === 0) return a.isList || a.keys.size === b.keys.size
  return haveSameKeys(a.keys, b.keys)
}

/** Alike, or in the same envelope, as the entries of a store are whatever they hold. */
export function outwardlyAlike(a: Answer, b: Answer): boolean {
  return (
    answerAlike(a, b) ||
    (a.method === b.method && a.outerKeys !== a.keys && haveSameKeys(a.outerKeys, b.outerKeys))
  )
}

function haveSameKeys(a: ReadonlySet<string>, b: ReadonlySet<string>): boolean {
  return Math.min(a.size, b.size) * 3 >= Math.max(a.size, b.size) && (overlap(a, b) ?? 0) >= SAME_KEYS
}

/** Whether an answer has a shape of its own, which `{ "ok": true }` has not. */
export function isDistinctive({ keys }: Answer): boolean {
  return [...keys].some((key) => !OUTCOME_KEY.test(key))
}

export function successShapes({ responses }: Calls): Shape[] {
  const shapes: Shape[] = []
  responses.forEach(({ content }, status) => {
    if (status < 300) content.forEach((bodies) => bodies.shapes.forEach((shape) => shapes.push(shape)))
  })
  return shapes
}

/** Looks through envelopes, whose keys are the same all over an API and would make unlike answers seem alike. */
export function addKeys(keys: Set<string>, site: Site, shape: Shape, depth: number): void {
  if (shape.items) addKeys(keys, site, shape.items, depth)
  for (const entity of entitiesOf(site, shape)) {
    for (const key of 'keys' in entity ? entity.keys : entity.fields.keys()) keys.add(key)
  }
  if (!shape.objects) return
  const content = contentOf(shape)
  if (content) return addKeys(keys, site, content, depth)
  const isBare = depth === 1 && !hasIdentity(shape.objects)
  forEachField(shape.objects, (key, field) => {
    const isWrapper = holdsMore(field) && (isWrapperKey(key) || /^attributes$/i.test(key))
    if (!isWrapper && !isKindField(key)) keys.add(spellingOf(key) === 'id' ? '*' : key)
    if ((isWrapper || (holdsMore(field) && isBare)) && depth < ENVELOPE_DEPTH)
      addKeys(keys, site, field, depth + 1)
  })
}

function holdsMore({ kinds }: Shape): boolean {
  return (kinds & (Kind.object | Kind.array)) !== 0
}

/** What an envelope such as `{ code, message, data }` holds, if the objects are nothing but that. */
function contentOf({ objects }: Shape): Shape | undefined {
  if (!objects || objects.variants.size !== 1) return undefined
  const fields: [key: string, Shape][] = []
  forEachField(objects, (key, field) => fields.push([key, field]))
  const others = fields.filter(([key]) => !OUTCOME_KEY.test(key))
  const nested = others.filter(
    ([, field]) => field.kinds & Kind.object || field.items?.objects || field.items?.entities,
  )
  const [key, content] = (others.length === 1 ? others : nested.length === 1 ? nested : [])[0] ?? []
  if (!content || fields.length === 1 || !holdsMore(content)) return undefined
  const isEnvelope =
    others.length === 1 ? isWrapperKey(key!) : CONTENT_KEY.test(key!) && !hasIdentity(objects)
  return isEnvelope ? content : undefined
}

/** An array, or a small envelope without an identity of its own around an array. */
export function isList(shape: Shape): boolean {
  const { kinds, objects } = contentOf(shape) ?? shape
  if (kinds & Kind.array) return true
  if (!objects || hasIdentity(objects)) return false
  const keys = new Set<string>()
  let holdsArray = false
  let holdsEmptyArray = false
  let holdsOwnFields = false
  let parts = 0
  let holdsList = false
  forEachField(objects, (key, { kinds, items }) => {
    keys.add(key)
    if ((kinds & Kind.object || items?.objects) && !ABOUT_A_LIST.test(key)) parts++
    if (kinds & Kind.array) holdsArray = true
    else if (!ABOUT_A_LIST.test(key) && !OUTCOME_KEY.test(key) && !isKindField(key)) holdsOwnFields = true
    if (kinds & Kind.array && !items) holdsEmptyArray = true
    if (items && items.kinds & Kind.object) holdsList = true
  })
  holdsList ||= holdsEmptyArray && !holdsOwnFields
  return keys.size === 1 ? holdsArray : holdsList && keys.size <= MAX_ENVELOPE_KEYS && parts <= MAX_LIST_PARTS
}

function hasIdentity({ variants, blend }: Objects): boolean {
  const lists = blend ? [[...blend.fields.keys()]] : [...variants.values()].map(({ keys }) => keys)
  return lists.some((keys) => keys.some((key) => /^name$/i.test(key) || isOwnIdField(key)))
}

/** The share of the smaller set that is in the other, or nothing when one of them is empty. */
export function overlap(a: ReadonlySet<string>, b: ReadonlySet<string>): number | undefined {
  if (a.size > b.size) return overlap(b, a)
  return a.size === 0 ? undefined : countShared(a, b) / a.size
}

/** So many kinds of answer come from a whole part of an API, and never from the values of one parameter. */
export const MAX_KINDS = 20

/** One answer of each kind. */
export function kindsOf(answers: readonly Answer[], areAlike: (a: Answer, b: Answer) => boolean): Answer[] {
  const kinds: Answer[] = []
  for (const answer of answers) {
    if (kinds.length < MAX_KINDS && !kinds.some((kind) => areAlike(kind, answer))) kinds.push(answer)
  }
  return kinds
}
