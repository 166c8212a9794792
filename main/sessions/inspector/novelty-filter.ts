// Reduces exchanges to their field names and types, to find those that show something for the first time.
import type { Exchange, Pair } from '../../../shared/exchange'
import { genuineExchange } from '../../../shared/intervention'
import { maskText } from '../../../shared/secrets'
import { memoize } from '../../../shared/memoize'
import { entryOf } from '../../inference/collections'
import { readBody } from '../../inference/summary/bodies'
import { originOf } from '../../inference/summary/fold'
import { partsOf } from '../../inference/summary/headers'
import { noiseKindOf } from '../../inference/summary/noise'
import { spellingOf } from '../../inference/summary/spelling'

/**
 * The types seen at each place. A place is a list of steps joined by `STEP`, of which the first is
 * `query`, `header`, `credentials`, `request` or a status. In a body, the second is the media type.
 */
export type Facts = [place: string, types: string[]][]

/** An exchange that showed something new for its own path. Whether it is new for its operation is decided later. */
export interface NovelExchange {
  seq: number
  origin: string
  method: string
  path: string
  facts: Facts
}

export const STEP = '\n'
export const ITEM = '[]'
export const ANY_KEY = '*'

const MAX_PLACES = 1000
const ITEMS_READ = 20
const DEEPEST = 12
/** Bounds memory: no more novel exchanges are kept beyond this many. */
const MAX_SIGHTINGS = 20_000
const MAX_LAYOUT_CHARACTERS = 8_000_000

/** Picks out the few exchanges that differ from all before them. */
export class NoveltyFilter {
  readonly all: NovelExchange[] = []
  readonly #layouts = new Map<string, { facts: Facts; paths: Set<string> }>()
  /** Hashes of the shapes seen so far, which let nearly every exchange skip the listing of its facts. */
  readonly #digests = new Set<string>()
  #layoutCharacters = 0

  get isFull(): boolean {
    return this.all.length >= MAX_SIGHTINGS || this.#layoutCharacters >= MAX_LAYOUT_CHARACTERS
  }

  add(seq: number, recorded: Exchange): void {
    const exchange = genuineExchange(recorded)
    if (!exchange) return
    const { method, path } = exchange.request
    if (this.isFull || method === 'CONNECT' || noiseKindOf(exchange)) return
    const origin = originOf(exchange.request)
    const roughPath = `${method} ${origin}${path.split('/').map(withoutId).join('/')}`
    const roots = rootsOf(exchange)
    const digest = `${roughPath} ${roots.map(([place, values]) => place + hashOfShape(values, 0))}`
    if (this.#digests.has(digest)) return
    if (this.#digests.size >= MAX_SIGHTINGS) this.#digests.clear()
    this.#digests.add(digest)

    const facts = factsOf(roots)
    const text = facts.join()
    if (!this.#layouts.has(text)) {
      this.#layouts.set(text, { facts, paths: new Set() })
      this.#layoutCharacters += text.length
    }
    const layout = this.#layouts.get(text)!
    if (layout.paths.has(roughPath)) return
    layout.paths.add(roughPath)
    this.all.push({ seq, origin, method, path: maskText(path), facts: layout.facts })
  }
}

/** An outermost place, and the values that stand there. */
type Root = [place: string, values: unknown[]]

function rootsOf({ request, response, docs }: Exchange): Root[] {
  const roots: Root[] = []
  const namesIn = (pairs: Pair[]): unknown[] => [Object.fromEntries(pairs)]
  const addBody = (side: string, { body, contentType }: Exchange['request' | 'response']): void => {
    const read = readBody(body, contentType)
    if (read) roots.push([side + STEP + read.mediaType, read.values.slice(0, ITEMS_READ)])
  }
  // As in the spec, a request that was refused shows nothing about what is accepted.
  if (response.status < 400) {
    const { query, headers, credentials } = partsOf(request, docs)
    roots.push(['query', namesIn(query)], ['header', namesIn(headers)])
    for (const kind of credentials) roots.push([`credentials${STEP}${kind}`, []])
    addBody('request', request)
  }
  if (response.status > 0) {
    roots.push([String(response.status), []])
    if (response.status !== 304 && request.method !== 'HEAD') addBody(String(response.status), response)
  }
  return roots
}

function factsOf(roots: Root[]): Facts {
  const places = new Map<string, string[]>()
  const walk = (place: string, value: unknown, depth: number): void => {
    if (places.size >= MAX_PLACES) return
    const types = entryOf(places, place, () => [])
    if (!types.includes(typeOf(value))) types.push(typeOf(value))
    if (typeof value !== 'object' || value === null || depth >= DEEPEST) return
    if (Array.isArray(value))
      for (const item of value.slice(0, ITEMS_READ)) walk(place + STEP + ITEM, item, depth + 1)
    else
      for (const [key, field] of Object.entries(value)) walk(place + STEP + withoutId(key), field, depth + 1)
  }
  for (const [place, values] of roots) {
    places.set(place, [])
    for (const value of values) walk(place, value, 0)
  }
  return [...places]
}

const hashOfName = memoize((name) =>
  [...withoutId(name)].reduce((hash, char) => mix(hash, char.charCodeAt(0)), 1),
)

/** Follows the keys and types in a value, but not its content or the lengths of its lists. */
function hashOfShape(value: unknown, depth: number): number {
  let hash = hashOfName(typeOf(value))
  if (typeof value !== 'object' || value === null || depth > DEEPEST) return hash
  if (Array.isArray(value)) {
    const kinds = new Set(value.slice(0, ITEMS_READ).map((item) => hashOfShape(item, depth + 1)))
    for (const kind of kinds) hash = mix(hash, kind)
  } else {
    for (const key in value)
      hash = mix(mix(hash, hashOfName(key)), hashOfShape(value[key as never], depth + 1))
  }
  return hash
}

function mix(hash: number, next: number): number {
  return Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) ^ next
}

function withoutId(text: string): string {
  return spellingOf(text) === 'id' ? ANY_KEY : text.replaceAll(STEP, ' ')
}

function typeOf(value: unknown): string {
  if (value === null) return 'null'
  if (Array.isArray(value)) return 'array'
  if (typeof value === 'number') return Number.isInteger(value) ? 'integer' : 'number'
  return typeof value === 'object' || typeof value === 'boolean' ? typeof value : 'string'
}
