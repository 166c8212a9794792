import type { LoggedRequest, ServerKind, SpecServer } from '../../../shared/calls/review'
import { toWharfError, WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import type { MockLogEntry, MockSettings } from '../../../shared/mock'
import { throttle } from '../../base/throttle'
import { startWorker, type WorkerHandle } from '../../base/workers'
import type { EngineContext, JobContext } from '../../base/context'
import type { SpecInput } from '../../workflows/open-spec'
import { getSession } from '../store/sessions'
import { inputOf } from './sources'
import type { SpecServerWorker } from './spec-server.worker'

const FOLLOW_MS = 700
const ANNOUNCE_MS = 200
const MAX_LOGGED = 1000

interface Running {
  state: SpecServer
  worker: WorkerHandle<SpecServerWorker>
  started: Promise<void>
  log: LoggedRequest[]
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

  start(sessionId: string, kind: ServerKind): Promise<SpecServer> {
    return this.#whenStarted(
      this.#running.get(`${sessionId} ${kind}`) ??
        this.#launch(sessionId, kind, async ({ state, worker }, input) => {
          state.url = await worker.call('start', kind, input)
        }),
    )
  }

  /** Starts the session's mock anew, with its traffic. */
  async replay(
    sessionId: string,
    settings: MockSettings,
    { signal, report }: JobContext,
  ): Promise<SpecServer> {
    // A mock may be started while another stops.
    while (this.#running.has(`${sessionId} mock`)) await this.stop(sessionId, 'mock')
    signal.throwIfAborted()
    const stored = getSession(this.#engine.database, sessionId).exchangeCount
    const begin = async ({ state, worker }: Running, input: SpecInput): Promise<void> => {
      const { counts, ...started } = await worker.call('replay', sessionId, settings, input)
      Object.assign(state, started, { settings, replay: { ...counts, stored } })
    }
    const running = this.#launch(sessionId, 'mock', begin, report)
    const cancel = (): void => void running.worker.stop()
    signal.addEventListener('abort', cancel)
    return this.#whenStarted(running).finally(() => signal.removeEventListener('abort', cancel))
  }

  async configure(sessionId: string, settings: MockSettings): Promise<void> {
    const { worker, state } = await this.#mock(sessionId)
    await worker.call('configure', settings)
    state.settings = settings
    this.#announce()
  }

  async restart(sessionId: string): Promise<void> {
    const running = await this.#mock(sessionId)
    await running.worker.call('restart')
    running.log = []
    running.state.lastRequest = undefined
    this.#announce()
  }

  log(sessionId: string): LoggedRequest[] {
    return this.#running.get(`${sessionId} mock`)?.log ?? []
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

  async #mock(sessionId: string): Promise<Running> {
    const running = this.#running.get(`${sessionId} mock`)
    if (!running) throw new WharfError('not-found', 'The mock has stopped.')
    await running.started
    return running
  }

  async #whenStarted(running: Running): Promise<SpecServer> {
    const { sessionId, kind } = running.state
    try {
      await running.started
    } catch (thrown) {
      if (this.#running.get(`${sessionId} ${kind}`) === running) await this.stop(sessionId, kind)
      throw thrown
    }
    this.#announce()
    return running.state
  }

  #launch(
    sessionId: string,
    kind: ServerKind,
    begin: (running: Running, input: SpecInput) => Promise<void>,
    report?: JobContext['report'],
  ): Running {
    const requested = (request: MockLogEntry): void => {
      const { log, state } = running
      state.lastRequest = request
      if (log.push({ ...request, number: (log.at(-1)?.number ?? 0) + 1, time: Date.now() }) > MAX_LOGGED)
        log.shift()
      this.#announceSoon()
    }
    const worker = startWorker<SpecServerWorker>(
      'spec-server',
      { requested, report },
      { workerData: { home: this.#engine.home } },
    )
    const started = inputOf(this.#engine, { kind: 'spec', sessionId }).then((input) => {
      running.revision = input.revision
      return begin(running, input)
    })
    const running: Running = { state: { sessionId, kind, url: '' }, worker, started, log: [] }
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
