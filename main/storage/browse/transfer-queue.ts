import type { Clash, TransferInfo, TransferStatus } from '../../../shared/calls/storage'
import { isErrorOfKind } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { inTransaction } from '../../base/database'
import { isProcessRunning } from '../../base/processes'
import { isFolderKey } from '../keys'
import { perEngine, type EngineContext } from '../../base/context'
import { listings } from './listings'
import { openFolders } from './open-folders'
import { throttle } from '../../base/throttle'
import { planTransfer, type PlanRequest } from './transfer-plan'
import { noteFailure, runTransfer, type QueuedRequest } from './transfer-run'

const PARALLEL_TRANSFERS = 3
/** More items than this become one transfer, so that the list stays readable. */
const MAX_SEPARATE_ITEMS = 50
const NO_OWNER = 0
const FINISHED_KEPT = 200
const ANNOUNCE_INTERVAL_MS = 200
const SPEED_WINDOW_MS = 3000

interface Queued {
  id: number
  request: QueuedRequest
  status: TransferStatus
  resume: boolean
  running?: { controller: AbortController; ended: Promise<void>; samples: [time: number, bytes: number][] }
}

/** Copies and moves, a few at a time. What is unfinished when the engine closes is taken up by the next. */
export class TransferQueue {
  readonly #engine: EngineContext
  readonly #queue = new Map<number, Queued>()
  readonly #announce: () => void
  #isClosing = false

  constructor(engine: EngineContext) {
    this.#engine = engine
    this.#announce = throttle(ANNOUNCE_INTERVAL_MS, () => {
      engine.emit('transfers:changed', this.list())
      // The speed of a stalled transfer must be seen to fall.
      if (this.#running().length > 0) this.#announce()
    })
    // Created first, so that they are closed after the transfers that use them.
    listings(engine)
    openFolders(engine)
    engine.warnBeforeQuit(() => {
      const { length } = this.#running()
      return length > 0 ? `${plural(length, 'transfer')}, which will go on at the next start` : undefined
    })
    engine.onClose(() => this.#close())
    this.#adoptOrphans()
    this.#advance()
  }

  list(): TransferInfo[] {
    return [...this.#queue.values()].map(describe)
  }

  async add(
    wanted: PlanRequest & { source: string; destination: string },
  ): Promise<{ clashes: Clash[]; clashCount: number }> {
    const { source, destination, move } = wanted
    const folders = openFolders(this.#engine)
    const { items, ...clashes } = await folders.use(source, (from) =>
      folders.use(destination, (to) => planTransfer(from, to, wanted)),
    )
    const groups = items.length > MAX_SEPARATE_ITEMS ? [items] : items.map((item) => [item])
    const insert = this.#engine.database.prepare(
      'INSERT INTO transfers (request, status, owner) VALUES (?, ?, ?)',
    )
    for (const group of groups) {
      const [request, status] = [
        { source, destination, move, items: group, queuedAt: Date.now() },
        freshStatus(),
      ]
      const id = Number(
        insert.run(JSON.stringify(request), JSON.stringify(status), process.pid).lastInsertRowid,
      )
      this.#queue.set(id, { id, request, status, resume: false })
    }
    const finished = [...this.#queue.values()].filter(({ status }) => status.state === 'done')
    this.clear(finished.slice(0, -FINISHED_KEPT).map(({ id }) => id))
    this.#advance()
    return clashes
  }

  cancel(ids: number[]): void {
    for (const queued of this.#inStates(ids, 'waiting')) this.#setState(queued, 'cancelled')
    for (const { running } of this.#inStates(ids, 'running')) running?.controller.abort()
  }

  retry(ids: number[]): void {
    for (const queued of this.#inStates(ids, 'failed', 'cancelled')) {
      Object.assign(queued, { status: freshStatus(), resume: true })
      this.#setState(queued, 'waiting')
    }
    this.#advance()
  }

  clear(ids: number[]): void {
    for (const { id } of this.#inStates(ids, 'done', 'failed', 'cancelled')) {
      this.#engine.database.prepare('DELETE FROM transfers WHERE id = ?').run(id)
      this.#queue.delete(id)
    }
    this.#announce()
  }

  #advance(): void {
    const waiting = this.#inStates([...this.#queue.keys()], 'waiting')
    for (const queued of waiting.slice(
      0,
      this.#isClosing ? 0 : PARALLEL_TRANSFERS - this.#running().length,
    )) {
      const controller = new AbortController()
      this.#setState(queued, 'running')
      queued.running = { controller, samples: [], ended: this.#run(queued, controller.signal) }
    }
  }

  async #run(queued: Queued, signal: AbortSignal): Promise<void> {
    const { request, status, resume } = queued
    const folders = openFolders(this.#engine)
    let wasCancelled = false
    try {
      await folders.use(request.source, (source) =>
        folders.use(request.destination, (target) =>
          runTransfer(source, target, { request, status, resume, signal }).finally(() => {
            for (const changed of request.move ? [source, target] : [target])
              listings(this.#engine).noteChange(changed.address())
          }),
        ),
      )
    } catch (thrown) {
      wasCancelled = isErrorOfKind(thrown, 'cancelled')
      if (!wasCancelled) noteFailure(status, thrown)
    }
    queued.running = undefined
    if (wasCancelled && this.#isClosing) return
    this.#setState(queued, wasCancelled ? 'cancelled' : status.failureCount > 0 ? 'failed' : 'done')
    this.#advance()
  }

  #setState({ id, status }: Queued, state: TransferStatus['state']): void {
    status.state = state
    this.#engine.database
      .prepare('UPDATE transfers SET status = ? WHERE id = ?')
      .run(JSON.stringify(status), id)
    this.#announce()
  }

  /** The desktop app and `wharf ui` may run at once, and each keeps to its own transfers. */
  #adoptOrphans(): void {
    const { database } = this.#engine
    inTransaction(database, () => {
      const rows = database.prepare('SELECT * FROM transfers ORDER BY id').all() as StoredRow[]
      for (const row of rows.filter(
        ({ owner }) => owner === NO_OWNER || !isProcessRunning(owner) || owner === process.pid,
      )) {
        database.prepare('UPDATE transfers SET owner = ? WHERE id = ?').run(process.pid, row.id)
        const saved: TransferStatus = JSON.parse(row.status)
        const status = saved.state === 'running' ? freshStatus() : saved
        this.#queue.set(row.id, { id: row.id, request: JSON.parse(row.request), status, resume: true })
      }
    })
  }

  async #close(): Promise<void> {
    this.#isClosing = true
    const running = this.#running()
    for (const { controller } of running) controller.abort()
    await Promise.all(running.map(({ ended }) => ended))
    this.#engine.database.prepare('UPDATE transfers SET owner = ? WHERE owner = ?').run(NO_OWNER, process.pid)
  }

  #running(): NonNullable<Queued['running']>[] {
    return [...this.#queue.values()].flatMap(({ running }) => running ?? [])
  }

  #inStates(ids: number[], ...states: TransferStatus['state'][]): Queued[] {
    return ids
      .flatMap((id) => this.#queue.get(id) ?? [])
      .filter(({ status }) => states.includes(status.state))
  }
}

interface StoredRow {
  id: number
  request: string
  status: string
  owner: number
}

function freshStatus(): TransferStatus {
  return {
    state: 'waiting',
    done: { files: 0, bytes: 0 },
    failures: [],
    failureCount: 0,
    skips: [],
    skipCount: 0,
  }
}

function describe({ id, request, status, running }: Queued): TransferInfo {
  const { source, destination, move, items } = request
  const [only] = items.length === 1 ? items : []
  const key = only && only.name + (isFolderKey(only.key) ? '/' : '')
  const bytesPerSecond = running && recentSpeed(running.samples, status.done.bytes)
  return {
    ...structuredClone(status),
    id,
    name: only?.name ?? plural(items.length, 'item'),
    source,
    destination,
    move,
    key,
    bytesPerSecond,
  }
}

/** Adds a sample, and drops those that are too old. */
function recentSpeed(samples: [time: number, bytes: number][], bytes: number): number | undefined {
  const now = performance.now()
  samples.push([now, bytes])
  while (samples.length > 2 && now - samples[0]![0] > SPEED_WINDOW_MS) samples.shift()
  const [since, before] = samples[0]!
  return now - since < ANNOUNCE_INTERVAL_MS / 2
    ? undefined
    : Math.max(0, ((bytes - before) * 1000) / (now - since))
}

export const transferQueue = perEngine((engine) => new TransferQueue(engine))
