// The recorded requests that a probe starts from. It keeps a few of each operation, however long the traffic is.
import { isObject } from '../../../shared/exact-json'
import { headerValue, mediaTypeOf, type Exchange, type ExchangeResponse } from '../../../shared/exchange'
import { genuineExchange } from '../../../shared/intervention'
import { addCount, entryOf } from '../../inference/collections'
import type { ApiModel, Operation } from '../../inference/model'
import { createRouter } from '../../inference/paths/router'
import { originOf } from '../../inference/summary/fold'
import { partsOf } from '../../inference/summary/headers'
import { isProbeRequest } from '../../../shared/probe'
import type { Traffic } from '../traffic'
import { editable, holderOf, occurrencesIn } from './request'
import { isAccepted } from './verdict'

export interface Sample extends Pick<Exchange, 'request' | 'response'> {
  seq: number
  operation: Operation
  inputs: ReadonlySet<string>
}

/** Beyond these, a sample is kept only for an input that is new. */
const SAMPLES = { read: 5, write: 40, most: 60 }
export const MAX_BODY_CHARACTERS = 1_000_000
const MAX_ANSWER_CHARACTERS = 50_000
const MAX_INPUTS = 2000

/** What the accepted requests of one operation show by themselves. */
export class Seen {
  requests = 0
  withoutCredentials = 0
  readonly #sent = new Map<string, number>()
  readonly #objects = new Map<string, number>()
  readonly #nulls = new Set<string>()

  /** Gives the request's inputs. */
  add({ request, docs }: Exchange): Set<string> {
    this.requests++
    if (request.headers.length > 0 && partsOf(request, docs).credentials.length === 0)
      this.withoutCredentials++
    const parts = editable(request)
    const inputs = new Set<string>()
    for (const { input, value } of occurrencesIn(parts)) {
      if (this.#sent.size >= MAX_INPUTS && !this.#sent.has(input)) continue
      // A repeated parameter counts once, and a field once for each object that has it.
      if (!inputs.has(input) || (parts.json !== undefined && input.startsWith('body')))
        addCount(this.#sent, input)
      if (isObject(value)) addCount(this.#objects, input)
      if (value === null) this.#nulls.add(input)
      inputs.add(input)
    }
    return inputs
  }

  wasLeftOut(input: string): boolean {
    const holder = holderOf(input)
    return (this.#sent.get(input) ?? 0) < (holder ? (this.#objects.get(holder) ?? 0) : this.requests)
  }

  wasNull(input: string): boolean {
    return this.#nulls.has(input)
  }
}

export interface Recorded {
  seen: Seen
  /** Oldest first. */
  samples: Sample[]
}

/** Only what was sent to `origin`, so that nothing meant for another host can reach the target. */
export async function readRecording(
  traffic: Traffic,
  model: ApiModel,
  origin: string,
): Promise<Map<Operation, Recorded>> {
  const route = createRouter(model)
  const recording = new Map<Operation, Recorded>()
  for await (const batch of traffic.exchanges()) {
    for (const { seq, exchange: recorded } of batch) {
      const exchange = genuineExchange(recorded)
      if (!exchange) continue
      const { request, response } = exchange
      const operation =
        originOf(request) === origin && isUsable(exchange) && route(request.method, request.path)
      if (!operation) continue
      const { seen, samples } = entryOf(recording, operation, () => ({ seen: new Seen(), samples: [] }))
      const inputs = seen.add(exchange)
      const isNew = (input: string): boolean => !samples.some((sample) => sample.inputs.has(input))
      const isWanted =
        samples.length < (isRead(request.method) ? SAMPLES.read : SAMPLES.write) || [...inputs].some(isNew)
      if (isWanted && samples.length < SAMPLES.most)
        samples.push({ seq, operation, inputs, request, response: shortened(response) })
    }
  }
  return recording
}

/** It worked, it is whole, and it ends. A collection's request has no answer, and is taken to work. */
export function isUsable({ request, response, docs, source }: Exchange): boolean {
  const { body, headers } = request
  const isWhole =
    !body || (body.text !== undefined && !body.truncated && body.text.length <= MAX_BODY_CHARACTERS)
  const isAuthored = response.status === 0 && (docs !== undefined || source === 'postman')
  return (
    (isAccepted(response) || response.status === 304 || isAuthored) &&
    isWhole &&
    mediaTypeOf(response.contentType) !== 'text/event-stream' &&
    !headerValue(headers, 'sec-websocket-key') &&
    !isProbeRequest(headers)
  )
}

export function isRead(method: string): boolean {
  return method === 'GET' || method === 'HEAD'
}

function shortened(response: ExchangeResponse): ExchangeResponse {
  return (response.body?.text?.length ?? 0) > MAX_ANSWER_CHARACTERS ? { ...response, body: {} } : response
}
