import type { ServerKind, SpecServer } from '../../../shared/calls/review'
import { toWharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { throttle } from '../../base/throttle'
import { startWorker, type WorkerHandle } from '../../base/workers'
import type { EngineContext } from '../../base/context'
import { inputOf } from './sources'
import type { SpecServerWorker } from './spec-server.worker'

const FOLLOW_MS = 700
const ANNOUNCE_MS = 200

interface Running {
  state: SpecServer
  worker: WorkerHandle<SpecServerWorker>
  started: Promise<void>
  revision?: number
  /** Set while an update is due or under way. */
  timer?: NodeJS.Timeout
  isOutdated?: boolean
}

/** The mocks and documentation servers of the window. Each follows its session's description. */
export class SpecServers {
  readonly #engine: EngineContext
  readonly #running = new Map<string, Running>()
  readonly #announceSoon = throttle(ANNOUNCE_MS, () => this.#announce())

  constructor(engine: EngineContext) {
    this.#engine = engine
    for (const event of ['spec:changed', 'endpoints:changed', 'sessions:changed'] as const)
      engine.on(event, ({ sessionId }) => {
        for (const running of this.#running.values())
          if (running.state.sessionId === sessionId) this.#follow(running)
      })
    engine.warnBeforeQuit(() => {
      const mocks = this.list().filter(({ kind }) => kind === 'mock').length
      return mocks > 0 ? plural(mocks, 'mock server') : undefined
    })
    engine.onClose(async () => {
      await Promise.all(
        Array.from(this.#running.values(), ({ state }) => this.stop(state.sessionId, state.kind)),
      )
      this.#announceSoon.cancel()
    })
  }

  list(): SpecServer[] {
    return Array.from(this.#running.values(), ({ state }) => state).filter(({ url }) => url !== '')
  }

  async start(sessionId: string, kind: ServerKind): Promise<SpecServer> {
    const running = this.#running.get(`${sessionId} ${kind}`) ?? this.#launch(sessionId, kind)
    try {
      await running.started
    } catch (thrown) {
      await this.stop(sessionId, kind)
      throw thrown
    }
    this.#announce()
    return running.state
  }

  async stop(sessionId: string, kind: ServerKind): Promise<void> {
    const running = this.#running.get(`${sessionId} ${kind}`)
    if (!running) return
    this.#running.delete(`${sessionId} ${kind}`)
    clearTimeout(running.timer)
    running.isOutdated = false
    await running.worker.stop()
    this.#announce()
  }

  #launch(sessionId: string, kind: ServerKind): Running {
    const state: SpecServer = { sessionId, kind, url: '' }
    const requested = (request: SpecServer['lastRequest']): void => {
      state.lastRequest = request
      this.#announceSoon()
    }
    const worker = startWorker<SpecServerWorker>(
      'spec-server',
      { requested },
      { workerData: { home: this.#engine.home } },
    )
    const started = inputOf(this.#engine, { kind: 'spec', sessionId }).then(async (input) => {
      running.revision = input.revision
      state.url = await worker.call('start', kind, input)
    })
    const running: Running = { state, worker, started }
    this.#running.set(`${sessionId} ${kind}`, running)
    return running
  }

  /** However often the text changes meanwhile, one update runs at a time. */
  #follow(running: Running): void {
    running.isOutdated = true
    running.timer ??= setTimeout(async () => {
      running.isOutdated = false
      await this.#update(running)
      running.timer = undefined
      if (running.isOutdated) this.#follow(running)
    }, FOLLOW_MS)
  }

  async #update(running: Running): Promise<void> {
    const { sessionId, kind } = running.state
    try {
      await running.started
      const input = await inputOf(this.#engine, { kind: 'spec', sessionId })
      if (input.revision === running.revision) return
      running.revision = input.revision
      running.state.problem = await running.worker.call('update', input)
    } catch (thrown) {
      const error = toWharfError(thrown)
      // The session has been deleted.
      if (error.kind === 'not-found') return this.stop(sessionId, kind)
      running.state.problem = error.message
    }
    this.#announce()
  }

  #announce(): void {
    this.#announceSoon.cancel()
    this.#engine.emit('review:serversChanged', this.list())
  }
}
