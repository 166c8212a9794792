import { setImmediate as nextTurn } from 'node:timers/promises'
import { LRUCache } from 'lru-cache'
import type { Lessons, TrafficPage, TrafficValues, TrafficView } from '../../../shared/calls/traffic'
import { WharfError } from '../../../shared/errors'
import type { Exchange } from '../../../shared/exchange'
import { appliedTerms } from '../../../shared/traffic-filter'
import { memoryKindOf } from '../../../shared/traffic-rows'
import type { Database } from '../../base/database'
import { appendExchanges, getExchange } from '../store/exchanges'
import { queryOf } from '../store/filter-sql'
import { Matches, mergeInto, type MatchesView, type SliceReaders } from '../store/matches'
import { countUpTo, trafficRows, trafficValues } from '../store/query'
import { sessionState } from '../store/sessions'
import { captureOf } from '../store/captures'
import { liveMasker, maskSafely } from '../live/mask-safely'
import { LessonReader } from './lesson-reader'
import type { KnownEndpoints } from './schema-additions'
import { LiveRows } from './live-rows'

/** `endpoints` is needed only for a filter that asks what rows taught. */
export type View = TrafficView & { endpoints?: KnownEndpoints }

export interface PageRange {
  offset: number
  limit: number
  fromEnd?: boolean
}

/** The rows of a view in their order, as far as they have been found. */
interface FoundRows extends Pick<TrafficPage, 'total' | 'searched' | 'removals'> {
  seqs: readonly number[]
  hidden: number
}

/** No call works for much longer, so that a long search never holds up scrolling or the next filter. */
const SEARCH_MS = 120
/** An unfinished search goes on this long by itself, while the window draws what it has and asks again. */
const READ_AHEAD_MS = 1000
/** Several views are cached, so that two can be searched at once and undoing a keystroke is instant. */
const VIEWS_KEPT = 4

/** What the Traffic tab asks about one capture session. */
export class SessionTraffic {
  readonly live: LiveRows
  readonly #database: Database
  readonly #sessionId: string
  readonly #readers: SliceReaders
  #cleared = { seq: 0, count: 0 }
  /** Rows in memory up to this one are cleared. They are only hidden, since they are nowhere else. */
  #clearedInMemory = 0
  #removals = 0
  /** By view. */
  readonly #matches = new LRUCache<string, Matches>({ max: VIEWS_KEPT })
  /** Incremented by each request, which stops the read-ahead of the previous one. */
  #turn = 0
  #lessonReader: LessonReader | undefined

  constructor(database: Database, sessionId: string, readers: SliceReaders) {
    this.#readers = readers
    this.live = new LiveRows(database, sessionId)
    this.#database = database
    this.#sessionId = sessionId
  }

  async page(view: View, { offset, limit, fromEnd }: PageRange): Promise<TrafficPage> {
    const { seqs, hidden, ...counts } = await this.rowsOf(view)
    const start = fromEnd ? seqs.length - offset - limit : offset
    const wanted = seqs.slice(Math.max(0, start), Math.max(0, start + limit))
    const rows = this.#databases().flatMap((database) => trafficRows(database, this.#sessionId, wanted))
    const bySeq = new Map(rows.map((row) => [row.seq, row]))
    return {
      rows: wanted.flatMap((seq) => bySeq.get(seq) ?? []),
      matching: seqs.length,
      ...counts,
      hidden: hidden || undefined,
      cleared: this.#cleared.count + (this.live.memory?.countUpTo(this.#clearedInMemory) ?? 0) || undefined,
    }
  }

  async rowsOf({ filter, sort, hide, endpoints }: View): Promise<FoundRows> {
    await this.live.refresh()
    this.#forgetIfStale()
    const removals = this.#removals
    const studied = endpoints ? this.#lessons().readUpTo(Infinity, endpoints) : 1
    const query = queryOf(appliedTerms(filter), hide, endpoints && [...this.#lessons().taught.keys()])
    const found = this.#matchesOf({ ...query, sort, afterSeq: this.#cleared.seq })
    const turn = ++this.#turn
    const isDone = await found.advance(performance.now() + SEARCH_MS)
    if (!isDone) void this.#readAhead(found, turn)
    const stored = isDone
      ? found.scanned
      : sessionState(this.#database, this.#sessionId).exchangeCount - this.#cleared.count
    const searched = isDone && studied === 1 ? undefined : Math.min(studied, found.scanned / (stored || 1))
    const { memory } = this.live
    if (!memory?.count)
      return { seqs: found.ordered.seqs, hidden: found.hidden, total: stored, searched, removals }
    const inMemory = new Matches(memory.database, this.#sessionId, {
      ...query,
      sort,
      afterSeq: this.#clearedInMemory,
    })
    await inMemory.advance()
    const { seqs } = mergeInto(
      { seqs: [...found.ordered.seqs], keys: [...found.ordered.keys] },
      inMemory.ordered,
      sort,
    )
    return {
      seqs,
      hidden: found.hidden + inMemory.hidden,
      total: stored + inMemory.scanned,
      searched,
      removals,
    }
  }

  async exchange(seq: number): Promise<Exchange> {
    seq = this.live.endedAs.get(seq) ?? seq
    const kind = memoryKindOf(seq)
    if (kind !== 'open')
      return getExchange((kind && this.live.memory?.database) || this.#database, this.#sessionId, seq)
    const exchange = await this.live.readOpen(seq)
    if (!exchange) throw new WharfError('not-found', 'That exchange is no longer under way.')
    return exchange
  }

  lessons(seqs: readonly number[], endpoints: KnownEndpoints): Lessons {
    this.#forgetIfStale()
    const isComplete = this.#lessons().readUpTo(Math.max(0, ...seqs), endpoints) === 1
    const { taught } = this.#lessons()
    return {
      taught: Object.fromEntries(seqs.filter((seq) => taught.has(seq)).map((seq) => [seq, taught.get(seq)!])),
      isComplete,
    }
  }

  values(): TrafficValues {
    const all = this.#databases().map((database) => trafficValues(database, this.#sessionId))
    const of = (key: keyof TrafficValues): string[] => [...new Set(all.flatMap((values) => values[key]))]
    return { status: of('status'), method: of('method'), host: of('host'), type: of('type') }
  }

  async clear(isCleared: boolean): Promise<void> {
    await this.live.refresh()
    this.#forgetIfStale()
    const { lastSeq, exchangeCount } = sessionState(this.#database, this.#sessionId)
    this.#cleared = isCleared ? { seq: lastSeq, count: exchangeCount } : { seq: 0, count: 0 }
    this.#clearedInMemory = isCleared ? this.live.lastSeq : 0
  }

  /** A schema-only session stays so. Gives the `seq` of the new row, which takes the place of `openSeq`. */
  record(exchange: Exchange, openSeq: number, secrets: readonly string[]): number {
    let seq: number | undefined
    try {
      const isSchemaOnly = captureOf(this.#database, this.#sessionId)?.settings.keepBodies === false
      return (seq = isSchemaOnly
        ? this.live.addSent(exchange, secrets)
        : appendExchanges(this.#database, this.#sessionId, [maskSafely(exchange, liveMasker(secrets))]))
    } finally {
      this.live.endSending(openSeq, seq)
    }
  }

  /** Frees what can be worked out again. */
  rest(): void {
    this.#turn++
    this.#matches.clear()
    this.#lessonReader = undefined
  }

  #matchesOf(view: MatchesView): Matches {
    const key = JSON.stringify(view)
    const found = this.#matches.get(key) ?? new Matches(this.#database, this.#sessionId, view, this.#readers)
    this.#matches.set(key, found)
    return found
  }

  async #readAhead(found: Matches, turn: number): Promise<void> {
    const deadline = performance.now() + READ_AHEAD_MS
    try {
      do await nextTurn()
      while (turn === this.#turn && performance.now() < deadline && !(await found.advance(0)))
    } catch {
      // The next request hits the same error, and reports it to its caller.
    }
  }

  #forgetIfStale(): void {
    const { removals } = sessionState(this.#database, this.#sessionId)
    if (removals === this.#removals) return
    this.#removals = removals
    this.#cleared.count = countUpTo(this.#database, this.#sessionId, this.#cleared.seq)
    this.rest()
  }

  #lessons(): LessonReader {
    return (this.#lessonReader ??= new LessonReader(this.#database, this.#sessionId, this.live.sightings))
  }

  #databases(): Database[] {
    return this.live.memory ? [this.#database, this.live.memory.database] : [this.#database]
  }
}
