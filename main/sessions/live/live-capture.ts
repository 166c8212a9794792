import { setTimeout as sleep } from 'node:timers/promises'
import type { CaptureInfo, CaptureSettings } from '../../../shared/calls/capture'
import { WharfError } from '../../../shared/errors'
import type { Exchange } from '../../../shared/exchange'
import { maskText } from '../../../shared/secrets'
import { startWorker } from '../../base/workers'
import { newPassword } from '../../capture/proxy/access'
import type { OpenProxy } from '../../capture/proxy/server'
import { ageOf, type RawExchange } from '../../capture/raw-exchange'
import { packBatch } from './batches'
import type { NewCapture } from '../store/captures'
import {
  serveControl,
  type CaptureControl,
  type Credentials,
  type OpenExchange,
  type Recent,
} from './control'
import { ExchangeBatcher } from './exchange-batcher'
import { LiveRules, type RuleOptions } from './live-rules'
import { OpenExchanges, withoutBodies } from './open-exchanges'
import { checkedSettings, openProxy } from './open-proxy'
import type { ProxyState } from './recorder'
import type { RecorderWorker } from './recorder.worker'
import { CertificateFailures, withRemedy } from './remedies'
import { remainingTrustOf } from './trust'

export interface CaptureOptions extends Pick<NewCapture, 'settings' | 'startedBy'>, RuleOptions {
  home: string
  /** The session to add to. Without it, a new one is made. */
  sessionId?: string
  name?: string
  /** For a proxy that needs one. Unless set, one is made up. */
  password?: string
  /** More names that hold secrets, besides those of the session's own project. */
  secrets?: readonly string[]
}

export interface CaptureListeners {
  onProgress?(capture: CaptureInfo): void
  /** An exchange failed, or is taking long. */
  onTrouble?(message: string): void
  /** The rules file has been read. */
  onNote?(message: string): void
}

export interface CaptureEnd {
  capture: CaptureInfo
  /** The last exchanges of a schema-only capture in the window, which can no longer ask for them. */
  recent?: Recent
}

const REPORT_INTERVAL_MS = 200
/** Large and prime, so that a change in the open exchanges does not cancel one in the rules. */
const ACTIVITY_OF_RULES = 1_000_003
const SLOW_ANSWER_MS = 10_000

/** A proxy on this thread and its recorder on another. Nothing here touches the disk while traffic flows. */
export class LiveCapture {
  /** As it was at the start. */
  info!: CaptureInfo
  /** Settles when the capture has stopped, for whatever reason, and all is stored. */
  ended!: Promise<CaptureEnd>
  credentials: Credentials | undefined
  #settings: CaptureSettings
  #proxy: OpenProxy | undefined
  readonly #certificateFailures = new CertificateFailures()
  readonly #listeners: CaptureListeners
  readonly #recorder = startWorker<RecorderWorker>('recorder')
  readonly #handoff = new ExchangeBatcher((batch) => this.#recorder.call('record', batch))
  readonly #open = new OpenExchanges()
  readonly #rules = new LiveRules()
  readonly #saidSlow = new WeakSet<RawExchange>()
  #samplesLeft: number
  #isPaused = false
  #isStopping = false

  private constructor(settings: CaptureSettings, listeners: CaptureListeners) {
    this.#settings = settings
    this.#listeners = listeners
    this.#samplesLeft = settings.maxSamples ?? Infinity
  }

  static async start(options: CaptureOptions, listeners: CaptureListeners = {}): Promise<LiveCapture> {
    const capture = new LiveCapture(checkedSettings(options.settings), listeners)
    await capture.#begin(options)
    return capture
  }

  stop(): void {
    this.#isStopping = true
  }

  /** The proxy listens first, so that a port in use leaves no empty session behind. */
  async #begin(options: CaptureOptions): Promise<void> {
    const { home, sessionId, name, startedBy, secrets = [] } = options
    const settings = this.#settings
    const control = await serveControl(this.#control(home))
    const release = async (): Promise<void> => {
      control.close()
      this.#rules.close()
      await this.#recorder.stop()
    }
    const password = settings.needsPassword ? (options.password ?? newPassword()) : undefined
    const guarded = { ...settings, password }
    let proxy: OpenProxy | undefined
    try {
      const { onNote, onTrouble: onWarning } = this.#listeners
      await this.#rules.load(options, { onNote, onWarning })
      proxy = this.#proxy = await openProxy(home, guarded, {
        steps: this.#rules.set.steps,
        onBegin: (exchange) => void (this.#isPaused || this.#open.add(exchange)),
        onEnd: (exchange) => this.#onEnd(exchange),
      })
      if (password) this.credentials = { password, setupPath: proxy.setupPath! }
      const into = sessionId ? { sessionId } : { name }
      this.info = await this.#recorder.call(
        'begin',
        home,
        {
          into,
          settings,
          startedBy,
          url: proxy.url,
          control: control.address,
        },
        secrets,
      )
    } catch (thrown) {
      await proxy?.close()
      await release()
      throw thrown
    }
    this.ended = this.#run(proxy).finally(release)
  }

  async #run(proxy: OpenProxy): Promise<CaptureEnd> {
    try {
      while (!this.#isStopping) {
        const { capture, isDeleted } = await this.#recorder.call('report', this.#state())
        if (isDeleted)
          throw new WharfError('not-found', 'The capture has stopped, because its session was deleted.')
        this.#listeners.onProgress?.(capture)
        this.#reportSlowResponses()
        await sleep(REPORT_INTERVAL_MS)
      }
    } finally {
      this.#rules.close()
      await proxy.close()
    }
    this.#handoff.flush()
    const { capture } = await this.#recorder.call('end', this.#state())
    return {
      capture,
      recent: capture.startedBy === 'window' ? await this.#recorder.call('recent', 0) : undefined,
    }
  }

  #onEnd(exchange: RawExchange): void {
    if (!this.#open.remove(exchange) || this.#samplesLeft === 0) return
    this.#certificateFailures.note(exchange)
    if (exchange.error) this.#listeners.onTrouble?.(`${nameOf(exchange)}: ${exchange.error}`)
    if (this.#handoff.add(exchange) && --this.#samplesLeft === 0) this.stop()
  }

  #reportSlowResponses(): void {
    for (const [exchange] of this.#open.lingering()) {
      if (exchange.status > 0 || ageOf(exchange) < SLOW_ANSWER_MS || this.#saidSlow.has(exchange)) continue
      this.#saidSlow.add(exchange)
      this.#listeners.onTrouble?.(`${nameOf(exchange)}: No answer yet, after ${SLOW_ANSWER_MS / 1000} s.`)
    }
  }

  #state(): ProxyState {
    const status = this.#isPaused ? 'paused' : 'active'
    const { hits, revision } = this.#rules.set
    const activity = this.#open.activity() + revision * ACTIVITY_OF_RULES
    return {
      status,
      dropped: this.#handoff.dropped,
      activity,
      hits,
      settings: this.#settings,
      certificateFailures: this.#certificateFailures.all,
      reachedLimit: this.#samplesLeft === 0,
    }
  }

  #control(home: string): CaptureControl {
    const preview = (exchanges: RawExchange[]): Promise<Exchange[]> =>
      this.#recorder.call('preview', packBatch(exchanges))
    return {
      ...this.#rules.control(),
      remedy: async (remedy) => {
        const settings = (this.#settings = await withRemedy(home, this.#settings, remedy))
        this.#proxy!.widen({ ...(await remainingTrustOf(settings)), passThrough: settings.passThrough })
        this.#certificateFailures.forget(remedy)
        await this.#recorder.call('report', this.#state())
      },
      credentials: async () => this.credentials,
      pause: async (isPaused) => {
        this.#isPaused = isPaused
        await this.#recorder.call('report', this.#state())
      },
      stop: async () => {
        this.stop()
        await this.ended
      },
      recent: (afterCount) => {
        this.#handoff.flush()
        return this.#recorder.call('recent', afterCount)
      },
      listOpen: async (): Promise<OpenExchange[]> => {
        const open = this.#open.lingering()
        if (open.length === 0) return []
        const exchanges = await preview(open.map(([exchange]) => withoutBodies(exchange)))
        return exchanges.map((exchange, index) => ({ id: open[index]![1], exchange }))
      },
      readOpen: async (id) => {
        const [exchange] = this.#open.lingering().find((entry) => entry[1] === id) ?? []
        if (exchange) return (await preview([exchange]))[0]!
        // It is stored by the time this is answered, so the caller can look for it there.
        this.#handoff.flush()
        await preview([])
        return null
      },
    }
  }
}

/** Without the query, since these lines often end up in log files. */
function nameOf({ method, url }: RawExchange): string {
  return `${method} ${maskText(url.split('?', 1)[0]!)}`
}
