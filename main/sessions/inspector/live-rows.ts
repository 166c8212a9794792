import { isLive } from '../../../shared/captures'
import type { Exchange } from '../../../shared/exchange'
import { FIRST_OPEN_SEQ, FIRST_RECENT_SEQ } from '../../../shared/traffic-rows'
import type { Database } from '../../base/database'
import { entryOf } from '../../inference/collections'
import { getExchange } from '../store/exchanges'
import { seqsStartedAt } from '../store/query'
import { captureOf } from '../store/captures'
import { callCapture, type Recent } from '../live/control'
import { liveMasker, maskSafely } from '../live/mask-safely'
import { PrivateStore } from '../live/private-store'
import type { NovelExchange } from './novelty-filter'
import { MemoryRows } from '../store/memory-rows'

const OPEN_ROWS_REMEMBERED = 1000

/** Keeps a session's rows in memory up to date with its running capture, in whichever process that is. */
export class LiveRows {
  /** Absent until there is something to hold. */
  memory: MemoryRows | undefined
  readonly sightings: NovelExchange[] = []
  /** For a request that was sent from the window and listed while under way, the row that it became. */
  readonly endedAs = new Map<number, number>()
  readonly #sending = new Map<number, Exchange>()
  readonly #database: Database
  readonly #sessionId: string
  /** How many exchanges of each run have been taken over. A run is known by the time that it began. */
  readonly #counts = new Map<string, number>()
  readonly #wereOpen = new Map<number, Exchange>()
  /** By the names of secrets, which the user may add to between two requests. */
  readonly #sent = new Map<string, PrivateStore>()
  #nextSeq = FIRST_RECENT_SEQ
  #refreshing: Promise<void> | undefined

  constructor(database: Database, sessionId: string) {
    this.#database = database
    this.#sessionId = sessionId
  }

  /** Of the latest exchange that has ended. */
  get lastSeq(): number {
    return this.#nextSeq - 1
  }

  /** A capture that does not answer is stopping or was killed, which its status shows. */
  refresh(): Promise<void> {
    return (this.#refreshing ??= this.#ask()
      .catch(() => this.#setOpen([]))
      .finally(() => (this.#refreshing = undefined)))
  }

  remember(run: string, { exchanges, count, sightings }: Recent): void {
    const known = this.#counts.get(run) ?? 0
    if (count <= known) return
    this.#counts.set(run, count)
    const seqOf = (number: number): number => this.#nextSeq + number - known - 1
    const fresh = exchanges.slice(-(count - known))
    this.#rows().addRecent(seqOf(count - fresh.length + 1), fresh)
    for (const sighting of sightings)
      if (sighting.seq > known) this.sightings.push({ ...sighting, seq: seqOf(sighting.seq) })
    this.#nextSeq += count - known
  }

  /** Records a request that was sent from the window into a schema-only session. Gives its `seq`. */
  addSent(exchange: Exchange, secrets: readonly string[]): number {
    const run = JSON.stringify(secrets)
    const store = entryOf(
      this.#sent,
      run,
      () => new PrivateStore(this.#database, this.#sessionId, liveMasker(secrets)),
    )
    store.add(exchange)
    store.save()
    this.remember(run, store.recent(this.#counts.get(run) ?? 0))
    return this.#nextSeq - 1
  }

  showSending(seq: number, exchange: Exchange, secrets: readonly string[]): void {
    this.#sending.set(seq, maskSafely(exchange, liveMasker(secrets)))
  }

  endSending(openSeq: number, seq: number | undefined): void {
    if (this.#sending.delete(openSeq) && seq !== undefined) this.endedAs.set(openSeq, seq)
  }

  /** An exchange that was under way when it was listed: as it is now, or as it ended. */
  async readOpen(seq: number): Promise<Exchange | undefined> {
    if (this.#sending.has(seq)) return this.#sending.get(seq)
    const capture = captureOf(this.#database, this.#sessionId)
    const open =
      isLive(capture) &&
      (await callCapture(capture!.control, 'readOpen', seq - FIRST_OPEN_SEQ).catch(() => null))
    if (open) return open
    await this.refresh()
    const listed = this.#wereOpen.get(seq)
    return (
      listed &&
      (this.#findEnded(this.#database, listed) ?? this.#findEnded(this.#rows().database, listed) ?? listed)
    )
  }

  async #ask(): Promise<void> {
    const capture = captureOf(this.#database, this.#sessionId)
    if (!capture || !isLive(capture)) return this.#setOpen([])
    const { control, startedAt, settings } = capture
    if (!settings.keepBodies)
      this.remember(startedAt, await callCapture(control, 'recent', this.#counts.get(startedAt) ?? 0))
    const open = await callCapture(control, 'listOpen')
    this.#setOpen(open)
    for (const { id, exchange } of open) this.#wereOpen.set(FIRST_OPEN_SEQ + id, exchange)
    for (const seq of [...this.#wereOpen.keys()].slice(0, -OPEN_ROWS_REMEMBERED)) this.#wereOpen.delete(seq)
  }

  #setOpen(captured: readonly { id: number; exchange: Exchange }[]): void {
    // Listed without what has come so far, like a capture's, since they are written anew for each page.
    const sent = [...this.#sending].map(([seq, exchange]) => ({
      id: seq - FIRST_OPEN_SEQ,
      exchange: { ...exchange, response: { ...exchange.response, body: undefined }, frames: undefined },
    }))
    if (captured.length + sent.length > 0 || this.memory) this.#rows().setOpen([...captured, ...sent])
  }

  #findEnded(database: Database, { timestamp, request }: Exchange): Exchange | undefined {
    return seqsStartedAt(database, this.#sessionId, Date.parse(timestamp!))
      .map((seq) => getExchange(database, this.#sessionId, seq))
      .find(
        (ended) =>
          JSON.stringify(ended.request.headers) === JSON.stringify(request.headers) &&
          ended.request.path === request.path,
      )
  }

  #rows(): MemoryRows {
    return (this.memory ??= new MemoryRows(this.#sessionId))
  }
}
