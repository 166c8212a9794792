import { type Exchange, type Pair, type WebSocketFrame } from '../../../shared/exchange'
import type { RecordingCounts } from '../../../shared/mock'
import { entryOf } from '../../inference/collections'
import { originOf } from '../../inference/summary/fold'
import type { Field } from './fields'
import { Groups } from './groups'
import { hashOf, hashOfFields, requestFields, targetOf } from './request-fields'
import { SpillFile } from './spill-file'
import { canBeReplayed, traitsOf, type Traits } from './traits'

/** An exchange, by its place in the order of time. */
export type Turn = number

/** All of an exchange that is read only when it may be the answer. */
export interface Details {
  seq: number
  time: number
  durationMs: number
  procedure: string
  fields: Field[]
  headers: Pair[]
  contentType?: string
  /** The response had not ended when its recording did. */
  isCutOff: boolean
  isBinary: boolean
  /** Offsets in `Recording.file`. */
  body?: number
  frames?: number
}

/** Exchanges to replay. Memory holds a few numbers for each, and the rest is on disk. */
export class Recording {
  readonly file = new SpillFile()
  readonly counts: RecordingCounts = { exchanges: 0, withoutBody: 0 }
  /** With their exchanges. Also those that never answered. */
  readonly origins = new Map<string, number>()
  /** The writes, in order, and their paths. */
  readonly writes = new Map<Turn, string>()
  #offsets: number[] = []
  #times: number[] = []
  #targets: number[] = []
  #keys: number[] = []
  #traits: Traits[] = []
  readonly #knownTraits = new Map<string, Traits>()
  #byTarget = new Groups([])

  add(exchange: Exchange, seq: number): void {
    const { request, response, frames } = exchange
    if (request.method === 'CONNECT' || !request.path.startsWith('/')) return
    const origin = originOf(request)
    if (this.origins.has(origin)) this.origins.set(origin, this.origins.get(origin)! + 1)
    else this.origins.set(detached(origin), 1)
    if (!canBeReplayed(exchange)) return
    const time = Date.parse(exchange.timestamp ?? '') || (this.#times.at(-1) ?? 0)
    const { target, procedure, fields, isWrite } = requestFields(request, time)
    const { body, headers, contentType } = response
    const details: Details = {
      seq,
      time,
      durationMs: exchange.durationMs ?? 0,
      procedure,
      fields: fields.map(({ path, name, value }) => ({ path, name, value })),
      headers,
      contentType,
      isCutOff: Boolean(body?.truncated || exchange.error || (body && body.text === undefined)),
      isBinary: body?.encoding === 'base64',
      body: body?.text ? this.file.append(body.text, body.encoding) : undefined,
      frames: frames && this.file.append(JSON.stringify(frames)),
    }
    const traits = JSON.stringify(traitsOf(exchange, isWrite))
    this.#traits.push(entryOf(this.#knownTraits, traits, () => JSON.parse(traits)))
    this.#offsets.push(this.file.append(request.path))
    this.file.append(JSON.stringify(details))
    this.#times.push(time)
    this.#targets.push(hashOf(response.status === 101 ? targetOf('WS', request.path) : target))
    this.#keys.push(hashOfFields(fields))
    this.counts.exchanges++
    if (this.#traits.at(-1)!.lacksBody) this.counts.withoutBody++
  }

  /** Call it once, after the last `add`. A proxy stores exchanges as they end, and the story goes by their starts. */
  finish(): void {
    const times = this.#times
    const order = times.map((_time, index) => index).sort((a, b) => times[a]! - times[b]! || a - b)
    const inOrder = <Value>(column: Value[]): Value[] => order.map((index) => column[index]!)
    this.#times = []
    this.#offsets = inOrder(this.#offsets)
    this.#targets = inOrder(this.#targets)
    this.#keys = inOrder(this.#keys)
    this.#traits = inOrder(this.#traits)
    this.#byTarget = new Groups(this.#targets)
    this.#traits.forEach(({ isWrite }, turn) => isWrite && this.writes.set(turn, this.path(turn)))
  }

  /** In order. See `targetOf`; the method of a WebSocket is `WS`. */
  turnsAt(target: string): Turn[] {
    return this.#byTarget.of(hashOf(target))
  }

  /** Those that pass `test`, in order. */
  turnsWith(test: (traits: Traits) => boolean): Turn[] {
    return this.#traits.flatMap((traits, turn) => (test(traits) ? turn : []))
  }

  /** Groups the exchanges by a number. */
  groupBy(groupOf: (turn: Turn) => number): Groups {
    return new Groups(this.#traits.map((_traits, turn) => groupOf(turn)))
  }

  /** Pairs of exchanges with one target and different origins. */
  *clashes(): Generator<[Traits, Traits]> {
    for (const [one, other] of this.#byTarget.neighbours())
      if (this.traits(one).origin !== this.traits(other).origin) yield [this.traits(one), this.traits(other)]
  }

  traits(turn: Turn): Traits {
    return this.#traits[turn]!
  }

  /** See `hashOfFields`. */
  key(turn: Turn): number {
    return this.#keys[turn]!
  }

  path(turn: Turn): string {
    return this.file.read(this.#offsets[turn]!).toString()
  }

  details(turn: Turn): Details {
    return JSON.parse(this.file.read(this.file.after(this.#offsets[turn]!)).toString())
  }

  frames({ frames }: Details): WebSocketFrame[] {
    return frames === undefined ? [] : JSON.parse(this.file.read(frames).toString())
  }
}

/** A piece of a string keeps the whole of it in memory. */
function detached(text: string): string {
  return Buffer.from(text).toString()
}
