import { createHash } from 'node:crypto'
import type { Body, Exchange } from '../../../shared/exchange'
import { genuineExchange } from '../../../shared/intervention'
import type { Masker } from '../../../shared/secrets'
import { entryOf } from '../../inference/collections'
import type { ApiModel, Operation } from '../../inference/model'
import { createRouter, type Router } from '../../inference/paths/router'
import { originOf } from '../../inference/summary/fold'
import { partsOf } from '../../inference/summary/headers'
import { noiseKindOf } from '../../inference/summary/noise'
import { templateOfSegments } from '../../../shared/endpoints'
import { pathValuesOf } from '../document/routes'

export const MAX_VALUES = 20
const LONGEST_BODY = 100_000
/** Characters of bodies for a whole site. Past this, each status keeps only its first request. */
const MAX_CHARACTERS = 200_000_000

/** The exchanges of one operation that had one status. */
export interface StatusGroup {
  count: number
  /** Different ones, each with how often it came. */
  requests: Map<string, { exchange: Exchange; count: number }>
  /** By place and name, such as `query limit`. One value more than is shown tells that there are more. */
  values: Map<string, Set<string>>
}

/** Keeps what the pages show, masked. Its size depends on the API, not on the amount of traffic. */
export class SiteContent {
  readonly groups = new Map<Operation, Map<number, StatusGroup>>()
  readonly #route: Router
  #characters = 0

  constructor(
    readonly model: ApiModel,
    readonly maxRequests: number,
    private readonly masker: Masker,
  ) {
    this.#route = createRouter(model)
  }

  add(recorded: Exchange): void {
    const original = genuineExchange(recorded)
    if (!original) return
    const noise = noiseKindOf(original)
    if (noise && !this.model.noise.some((each) => each.noise === noise && each.isShown)) return
    const exchange = this.masker.mask(original)
    const { request, response } = exchange
    const operation = this.#route(request.method, request.path)
    if (!operation?.origins.includes(originOf(request))) return
    const statuses = entryOf(this.groups, operation, () => new Map<number, StatusGroup>())
    const group = entryOf(statuses, response.status, () => ({
      count: 0,
      requests: new Map(),
      values: new Map(),
    }))
    group.count++
    const places = {
      path: [...pathValuesOf(templateOfSegments(operation.segments), request.path)],
      query: request.query,
      header: partsOf(request, exchange.docs).headers,
    }
    for (const [place, pairs] of Object.entries(places))
      for (const [name, value] of pairs) {
        const values = entryOf(group.values, `${place} ${name}`, () => new Set<string>())
        if (values.size <= MAX_VALUES) values.add(value)
      }
    this.#keep(exchange, group)
  }

  #keep(exchange: Exchange, { requests }: StatusGroup): void {
    const { request, response } = exchange
    const identity = [
      request.host,
      request.path,
      request.query.join(),
      request.body?.text,
      response.body?.text,
    ]
    const key = createHash('sha1').update(identity.join('\n')).digest('base64')
    const known = requests.get(key)
    if (known) return void known.count++
    if (requests.size >= (this.#characters < MAX_CHARACTERS ? this.maxRequests : 1)) return
    const kept = {
      ...exchange,
      frames: undefined,
      request: { ...request, body: cut(request.body) },
      response: { ...response, body: cut(response.body) },
    }
    this.#characters += (kept.request.body?.text?.length ?? 0) + (kept.response.body?.text?.length ?? 0)
    requests.set(key, { exchange: kept, count: 1 })
  }
}

function cut(body: Body | undefined): Body | undefined {
  if (body?.text === undefined) return body
  if (body.encoding)
    return { encoding: body.encoding, size: body.size ?? Buffer.byteLength(body.text, 'base64') }
  // A slice would keep the whole text alive.
  return body.text.length > LONGEST_BODY
    ? { text: Buffer.from(body.text.slice(0, LONGEST_BODY)).toString(), truncated: true }
    : body
}
