import type { CaptureInfo, CaptureSetup, Remedy } from '../../../shared/calls/capture'
import { isLive } from '../../../shared/captures'
import { toWharfError, WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { startWorker, type WorkerHandle } from '../../base/workers'
import type { OpenBrowser } from '../../capture/browser'
import { perEngine, type EngineContext } from '../../base/context'
import { inspectorThread } from '../inspector/inspector-thread'
import {
  captureOf,
  dismissEnding,
  listCaptures,
  markInterrupted,
  publicInfo,
  type StoredCapture,
} from '../store/captures'
import { listRules } from '../store/rules'
import { callCapture } from './control'
import type { CaptureOptions } from './live-capture'
import type { ProxyWorker } from './proxy.worker'

const BUSY_POLL_MS = 250
const IDLE_POLL_MS = 1000

export const captures: (engine: EngineContext) => Captures = perEngine((engine) => new Captures(engine))

/** Runs the window's captures, and follows those of every process through the database. */
class Captures {
  readonly #engine: EngineContext
  readonly #own = new Map<string, { thread: WorkerHandle<ProxyWorker>; ended: Promise<void> }>()
  readonly #browsers = new Map<OpenBrowser, string>()
  #known = new Map<string, StoredCapture>()
  #timer: NodeJS.Timeout | undefined
  #isClosing = false

  constructor(engine: EngineContext) {
    this.#engine = engine
    engine.warnBeforeQuit(() =>
      this.#own.size > 0 ? `Recording ${plural(this.#own.size, 'capture')}` : undefined,
    )
    engine.onClose(async () => {
      this.#isClosing = true
      await Promise.all([...this.#own.keys()].map((sessionId) => this.stop(sessionId)))
      await Promise.all([...this.#browsers.keys()].map((browser) => browser.close()))
      clearTimeout(this.#timer)
    })
    this.#known = this.#read()
    this.#poll()
  }

  list(): CaptureInfo[] {
    return listCaptures(this.#engine.database).map(publicInfo)
  }

  async start(
    options: Pick<CaptureOptions, 'settings' | 'sessionId' | 'name' | 'password'>,
  ): Promise<CaptureInfo> {
    const thread = startWorker<ProxyWorker>('proxy')
    try {
      const { home, database } = this.#engine
      const rules = options.sessionId ? listRules(database, options.sessionId) : []
      const capture = await thread.call('start', { ...options, home, rules, startedBy: 'window' })
      this.#own.set(capture.sessionId, { thread, ended: this.#follow(capture, thread) })
      this.#poll()
      return capture
    } catch (thrown) {
      await thread.stop()
      throw thrown
    }
  }

  async pause(sessionId: string, isPaused: boolean): Promise<void> {
    await callCapture(this.live(sessionId).control, 'pause', isPaused)
    this.#poll()
  }

  async remedy(sessionId: string, remedy: Remedy): Promise<void> {
    await callCapture(this.live(sessionId).control, 'remedy', remedy)
    this.#poll()
  }

  dismiss(sessionId: string): void {
    dismissEnding(this.#engine.database, sessionId)
    this.#poll()
  }

  async setup(sessionId: string): Promise<CaptureSetup> {
    const capture = this.live(sessionId)
    const credentials = capture.settings.needsPassword
      ? await callCapture(capture.control, 'credentials')
      : undefined
    return (await import('./setup')).setupOf(this.#engine.home, capture, credentials)
  }

  async stop(sessionId: string): Promise<void> {
    const own = this.#own.get(sessionId)
    if (own) {
      own.thread.notify('stop')
      return own.ended
    }
    await callCapture(this.live(sessionId).control, 'stop')
    this.#poll()
  }

  /** The browser closes with the capture, since it is of no use without its proxy. */
  async openBrowser(sessionId: string): Promise<void> {
    const { url, settings } = this.live(sessionId)
    if (settings.target) throw new WharfError('usage', 'Only a forward proxy can record a browser.')
    const [{ openBrowser }, { openAuthority }] = await Promise.all([
      import('../../capture/browser'),
      import('../../capture/proxy/authority'),
    ])
    const browser = await openBrowser(url, (await openAuthority(this.#engine.home)).keyHash)
    this.#browsers.set(browser, sessionId)
    void browser.closed.then(() => this.#browsers.delete(browser))
  }

  live(sessionId: string): StoredCapture {
    const capture = captureOf(this.#engine.database, sessionId)
    if (!isLive(capture)) throw new WharfError('not-found', 'That capture is no longer running.')
    return capture!
  }

  async #follow({ sessionId, startedAt }: CaptureInfo, thread: WorkerHandle<ProxyWorker>): Promise<void> {
    try {
      const { recent } = await thread.call('ended')
      // A session that was deleted meanwhile has no list to show them in.
      if (recent?.count && !this.#isClosing)
        await inspectorThread(this.#engine)
          .call('remember', sessionId, startedAt, recent)
          .catch(() => {})
    } catch (thrown) {
      markInterrupted(this.#engine.database, sessionId, toWharfError(thrown).message)
    } finally {
      await thread.stop()
      this.#own.delete(sessionId)
      this.#engine.emit('capture:changed', { sessionId })
      this.#poll()
    }
  }

  #poll(): void {
    const [before, now] = [this.#known, this.#read()]
    this.#known = now
    for (const sessionId of new Set([...before.keys(), ...now.keys()])) {
      const [was, is] = [before.get(sessionId), now.get(sessionId)]
      if (JSON.stringify(was) === JSON.stringify(is)) continue
      this.#engine.emit('capture:changed', { sessionId })
      if (was?.samples !== is?.samples) this.#engine.emit('sessions:changed', { sessionId })
    }
    for (const [browser, sessionId] of this.#browsers)
      if (hasEnded(before.get(sessionId), now.get(sessionId))) void browser.close()
    clearTimeout(this.#timer)
    this.#timer = setTimeout(
      () => this.#poll(),
      [...now.values()].some(isLive) ? BUSY_POLL_MS : IDLE_POLL_MS,
    ).unref()
  }

  #read(): Map<string, StoredCapture> {
    return new Map(listCaptures(this.#engine.database).map((capture) => [capture.sessionId, capture]))
  }
}

/** When the computer wakes from sleep, a running capture looks interrupted until its next heartbeat. */
function hasEnded(was: StoredCapture | undefined, is: StoredCapture | undefined): boolean {
  return is?.status === 'interrupted' ? was?.status === 'interrupted' : !isLive(is)
}
