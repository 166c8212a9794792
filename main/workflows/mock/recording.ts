import { type Exchange, type Pair, type WebSocketFrame } from '../../../shared/exchange'
import type { RecordingCounts } from '../../../shared/mock'
import { entryOf } from '../../inference/collections'
import { originOf } from '../../inference/summary/fold'
import { Column, Groups, sortedBy, Texts } from './columns'
import type { Field } from './fields'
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
  // The columns are in the order of reading, and `#rows` gives the row of each turn.
  #rows: Uint32Array = new Uint32Array()
  #times = new Column()
  readonly #offsets = new Column()
  readonly #targets = new Column()
  readonly #keys = new Column()
  /** Indexes in `#allTraits`. */
  readonly #traits = new Column()
  readonly #allTraits: Traits[] = []
  readonly #traitIndexes = new Map<string, number>()
  #lastTime = 0
  #byTarget = new Groups(0, () => 0)
  #writtenPaths = new Texts(0, () => '')

  add(exchange: Exchange, seq: number): void {
    const { request, response, frames } = exchange
    if (request.method === 'CONNECT' || !request.path.startsWith('/')) return
    const origin = originOf(request)
    if (this.origins.has(origin)) this.origins.set(origin, this.origins.get(origin)! + 1)
    else this.origins.set(detached(origin), 1)
    if (!canBeReplayed(exchange)) return
    const time = (this.#lastTime = Date.parse(exchange.timestamp ?? '') || this.#lastTime)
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
    const traits = traitsOf(exchange, isWrite)
    const text = JSON.stringify(traits)
    this.#traits.push(entryOf(this.#traitIndexes, text, () => this.#allTraits.push(JSON.parse(text)) - 1))
    this.#offsets.push(this.file.append(request.path))
    this.file.append(JSON.stringify(details))
    this.#times.push(time)
    this.#targets.push(hashOf(response.status === 101 ? targetOf('WS', request.path) : target))
    this.#keys.push(hashOfFields(fields))
    this.counts.exchanges++
    if (traits.lacksBody) this.counts.withoutBody++
  }

  /** Call it once, after the last `add`. A proxy stores exchanges as they end, and the story goes by their starts. */
  finish(): void {
    this.#rows = sortedBy(this.#times.length, (row) => this.#times.at(row))
    this.#times = new Column()
    this.#byTarget = new Groups(this.#rows.length, (turn) => this.#targets.at(this.#rows[turn]!))
    this.#writtenPaths = new Texts(this.#rows.length, (turn) =>
      this.traits(turn).isWrite ? this.path(turn) : '',
    )
  }

  /** In order. See `targetOf`; the method of a WebSocket is `WS`. */
  turnsAt(target: string): Turn[] {
    return Array.from(this.#byTarget.of(hashOf(target)))
  }

  /** Those that pass `test`, in order. */
  turnsWith(test: (traits: Traits) => boolean): Turn[] {
    const turns: Turn[] = []
    for (let turn = 0; turn < this.#rows.length; turn++) if (test(this.traits(turn))) turns.push(turn)
    return turns
  }

  /** Groups the exchanges by a number. */
  groupBy(groupOf: (turn: Turn) => number): Groups {
    const numbers = new Int32Array(this.#rows.length).map((_zero, turn) => groupOf(turn))
    return new Groups(numbers.length, (turn) => numbers[turn]!)
  }

  /** Pairs of exchanges with one target and different origins. */
  *clashes(): Generator<[Traits, Traits]> {
    for (const [one, other] of this.#byTarget.neighbours())
      if (this.traits(one).origin !== this.traits(other).origin) yield [this.traits(one), this.traits(other)]
  }

  traits(turn: Turn): Traits {
    return this.#allTraits[this.#traits.at(this.#rows[turn]!)]!
  }

  /** See `hashOfFields`. */
  key(turn: Turn): number {
    return this.#keys.at(this.#rows[turn]!)
  }

  path(turn: Turn): string {
    return this.file.read(this.#offsets.at(this.#rows[turn]!)).toString()
  }

  /** The path of a write, without a read from disk. The story looks at many for one request. */
  writtenPath(turn: Turn): string {
    return this.#writtenPaths.at(turn)
  }

  details(turn: Turn): Details {
    return JSON.parse(this.file.read(this.file.after(this.#offsets.at(this.#rows[turn]!))).toString())
  }

  frames({ frames }: Details): WebSocketFrame[] {
    return frames === undefined ? [] : JSON.parse(this.file.read(frames).toString())
  }
}

/** A piece of a string keeps the whole of it in memory. */
function detached(text: string): string {
  return Buffer.from(text).toString()
}
