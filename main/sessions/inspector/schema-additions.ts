import type { EndpointList } from '../../../shared/calls/endpoints'
import { formatCount } from '../../../shared/format'
import { createRouter } from '../../inference'
import { ANY_KEY, ITEM, STEP, type Facts, type NovelExchange } from './novelty-filter'

export type KnownEndpoints = Pick<EndpointList, 'endpoints' | 'hosts'>

/** What earlier exchanges of one operation have shown. */
interface SeenShapes {
  types: Map<string, Set<string>>
  /** The fields that have been there whenever the object around them was. */
  constant: Set<string>
}

const MAX_PHRASES = 12

/** Goes through novel exchanges in order, and describes what each one added to its operation's schema. */
export class SchemaAdditions {
  readonly taught = new Map<number, string[]>()
  readonly #knowledge = new Map<string, SeenShapes>()
  /** How far each list of novel exchanges has been read. */
  readonly #read = new Map<readonly NovelExchange[], number>()
  #basis = ''

  /** The lists only ever grow. When paths are templated differently, all is read again. */
  update({ endpoints, hosts }: KnownEndpoints, lists: (readonly NovelExchange[])[]): void {
    const hidden = hosts.filter(({ isShown }) => !isShown).map(({ origin }) => origin)
    const basis = JSON.stringify([endpoints.map(({ id }) => id), hidden])
    if (basis !== this.#basis) for (const map of [this.taught, this.#knowledge, this.#read]) map.clear()
    this.#basis = basis
    const route = createRouter({ operations: endpoints })
    for (const list of lists) {
      for (const { seq, origin, method, path, facts } of list.slice(this.#read.get(list) ?? 0)) {
        const operation = hidden.includes(origin) ? undefined : route(method, path)
        const phrases = operation ? this.#learn(operation.id, facts) : []
        if (phrases.length > 0) this.taught.set(seq, phrases)
      }
      this.#read.set(list, list.length)
    }
  }

  #learn(operationId: string, facts: Facts): string[] {
    const isNew = !this.#knowledge.has(operationId)
    if (isNew) this.#knowledge.set(operationId, { types: new Map(), constant: new Set() })
    const knowledge = this.#knowledge.get(operationId)!
    const phrases = [...noteAdditions(knowledge, facts), ...noteAbsences(knowledge, facts)]
    if (isNew) return ['New endpoint']
    if (phrases.length <= MAX_PHRASES) return phrases
    return [...phrases.slice(0, MAX_PHRASES), `And ${formatCount(phrases.length - MAX_PHRASES)} more`]
  }
}

function noteAdditions({ types, constant }: SeenShapes, facts: Facts): string[] {
  const phrases: string[] = []
  /** Fields first seen to have content. Their children are not reported separately. */
  const opened = new Set<string>()
  for (const [place, seen] of facts) {
    const known = types.get(place)
    const isImplied = opened.has(parentOf(place))
    const fresh = seen.filter((type) => !known?.has(type) && !(type === 'integer' && known?.has('number')))
    if (!known || fresh.includes('object') || fresh.includes('array')) opened.add(place)
    if (!known && isImplied) constant.add(place)
    if (!known && !isImplied) phrases.push(...newPlace(place))
    else if (known?.size && fresh.length > 0) phrases.push(`${nameOf(place)} can be ${fresh.join(' or ')}`)
    types.set(place, new Set([...(known ?? []), ...seen]))
  }
  return phrases
}

function noteAbsences({ constant }: SeenShapes, facts: Facts): string[] {
  const present = new Map(facts)
  const absent = [...constant].filter(
    (place) =>
      !present.has(place) && !place.endsWith(ANY_KEY) && present.get(parentOf(place))?.includes('object'),
  )
  for (const place of absent) constant.delete(place)
  return absent.map((place) => `${nameOf(place)} is optional`)
}

function newPlace(place: string): string[] {
  const [root, second, ...keys] = place.split(STEP)
  if (second === undefined) return /^\d/.test(root!) ? [`New status ${root}`] : []
  if (root === 'credentials') return [`New credentials: ${second}`]
  if (keys.at(-1) === ITEM) return [`First items in ${fieldOf(keys.slice(0, -1)) || 'the list'}`]
  return [`New ${nameOf(place).replace(/^./, (first) => first.toLowerCase())}`]
}

function nameOf(place: string): string {
  const [root, second, ...keys] = place.split(STEP)
  if (root === 'query') return `Query parameter ${second}`
  if (root === 'header') return `Header ${second}`
  const side = root === 'request' ? 'Request' : 'Response'
  return keys.length > 0 ? `${side} field ${fieldOf(keys)}` : `${side} body ${second}`
}

function fieldOf(keys: string[]): string {
  return keys.join('.').replaceAll(`.${ITEM}`, ITEM)
}

function parentOf(place: string): string {
  return place.slice(0, Math.max(0, place.lastIndexOf(STEP)))
}
