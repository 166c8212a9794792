import type { CaptureInfo } from '../../../shared/calls/capture'
import { toWharfError } from '../../../shared/errors'
import type { Exchange } from '../../../shared/exchange'
import { plural } from '../../../shared/format'
import { TOO_MANY_SECRETS, type Masker } from '../../../shared/secrets'
import { closeDatabase, eraseWhatIsReplaced, type Database } from '../../base/database'
import { decodeExchange } from '../../capture/decode'
import type { RollingWriter } from '../../capture/rolling-writer'
import { appendExchanges } from '../store/exchanges'
import { addHits } from '../store/rules'
import { unpackBatch, type Batch } from './batches'
import {
  HEARTBEAT_MS,
  publicInfo,
  saveProgress,
  type CaptureProgress,
  type StoredCapture,
} from '../store/captures'
import { mendVersions } from '../store/spec-versions'
import type { Recent } from './control'
import { liveMasker, maskSafely } from './mask-safely'
import { Mender } from './mender'
import { PrivateStore } from './private-store'

/** What only the proxy's thread knows. */
export interface ProxyState extends Pick<
  CaptureProgress,
  'status' | 'dropped' | 'activity' | 'settings' | 'certificateFailures' | 'reachedLimit'
> {
  /** Of this run, by the id of a rule. */
  hits?: ReadonlyMap<string, number>
}

export interface Report {
  capture: CaptureInfo
  isDeleted: boolean
}

/** Saving a summary may take this share of the thread's time, and so happens less often for a huge API. */
const SAVING_SHARE = 1 / 3
/** For each report, of which there are five a second. */
const MENDING_MS = 20

/** The slow half of a capture: it decodes, masks, stores and infers. It runs on a thread of its own. */
export class Recorder {
  readonly #database: Database
  /** As it was at the start. */
  readonly #capture: StoredCapture
  readonly #masker: Masker
  readonly #startedAt = new Date().toISOString()
  readonly #mender: Mender | undefined
  readonly #private: PrivateStore | undefined
  readonly #output: RollingWriter | undefined
  readonly #savedHits = new Map<string, number>()
  #samples = 0
  #failures = 0
  #lost = 0
  #problem: string | undefined
  #nextSummaryAt = 0
  #saved = { progress: '', at: 0 }

  constructor(
    database: Database,
    capture: StoredCapture,
    output: RollingWriter | undefined,
    secrets: readonly string[] = [],
  ) {
    this.#database = database
    this.#capture = capture
    this.#masker = liveMasker(secrets)
    if (capture.settings.keepBodies) this.#mender = new Mender(database, capture.sessionId, this.#masker)
    else this.#private = new PrivateStore(database, capture.sessionId, this.#masker)
    this.#output = output
    output?.mendWith?.(this.#masker)
    eraseWhatIsReplaced(database)
  }

  async record(batch: Batch): Promise<void> {
    const decoded = await this.#decode(batch)
    const masked = this.#private && !this.#output ? [] : this.#mask(decoded)
    for (const exchange of masked) await this.#output?.write(exchange)
    if (!this.#private)
      this.#store(masked, () => {
        const first = appendExchanges(this.#database, this.#capture.sessionId, masked)
        this.#mender!.noteStored(first + masked.length - 1)
      })
    else for (const exchange of decoded) this.#store([exchange], () => this.#private!.add(exchange))
  }

  /** Exchanges that are still under way, for showing. */
  async preview(batch: Batch): Promise<Exchange[]> {
    return this.#mask(await this.#decode(batch))
  }

  recent(afterCount: number): Recent {
    return this.#private?.recent(afterCount) ?? { exchanges: [], count: 0, sightings: [] }
  }

  /** Brings the disk up to date, so that other processes see the capture and a crash loses little. */
  report(state: ProxyState): Report {
    const startedAt = performance.now()
    let isDeleted = false
    try {
      if (this.#private?.unsaved && startedAt >= this.#nextSummaryAt) {
        this.#private.save()
        this.#problem = undefined
        this.#nextSummaryAt = startedAt + (performance.now() - startedAt) / SAVING_SHARE
      }
    } catch (thrown) {
      this.#problem = toWharfError(thrown, 'The summary could not be stored').message
    }
    try {
      if (state.status === 'completed' && this.#masker.revision > 0)
        mendVersions(this.#database, this.#capture.sessionId, this.#startedAt, this.#masker)
      this.#mender?.work(state.status === 'completed' ? Infinity : MENDING_MS)
    } catch (thrown) {
      this.#problem = toWharfError(thrown, 'Secrets could not be taken out of stored exchanges').message
    }
    const progress = this.#progress(state)
    const text = JSON.stringify(progress)
    try {
      if (this.#capture.startedBy === 'window') this.#saveHits(state)
      if (text !== this.#saved.progress || Date.now() - this.#saved.at >= HEARTBEAT_MS) {
        isDeleted = !saveProgress(this.#database, this.#capture.sessionId, progress)
        if (!isDeleted) this.#saved = { progress: text, at: Date.now() }
      }
    } catch (thrown) {
      progress.problem ??= toWharfError(thrown, 'The capture could not be stored').message
    }
    return { capture: publicInfo({ ...this.#capture, ...progress }), isDeleted }
  }

  async end(state: ProxyState): Promise<Report> {
    this.#nextSummaryAt = 0
    this.report(state)
    await this.#output?.close().catch((thrown) => (this.#problem = toWharfError(thrown).message))
    const report = this.report({
      ...state,
      status: 'completed',
      dropped: state.dropped + (this.#private?.unsaved ?? 0),
    })
    closeDatabase(this.#database)
    return report
  }

  #saveHits({ hits = new Map() }: ProxyState): void {
    for (const [id, count] of hits) {
      const unsaved = count - (this.#savedHits.get(id) ?? 0)
      if (unsaved > 0) addHits(this.#database, id, unsaved)
      this.#savedHits.set(id, count)
    }
  }

  #mask(exchanges: Exchange[]): Exchange[] {
    return exchanges.map((exchange) => maskSafely(exchange, this.#masker))
  }

  /** Counts `exchanges` as recorded if `work` succeeds, and as lost if not. */
  #store(exchanges: Exchange[], work: () => void): void {
    try {
      work()
      this.#samples += exchanges.length
      this.#failures += exchanges.filter(({ error }) => error).length
    } catch (thrown) {
      this.#lost += exchanges.length
      this.#problem = toWharfError(thrown, 'Exchanges could not be stored').message
    }
  }

  #progress({ dropped, hits: _hits, ...state }: ProxyState): CaptureProgress {
    const before = this.#capture
    const saved = this.#samples - (this.#private?.unsaved ?? 0)
    return {
      ...state,
      samples: before.samples + saved,
      unstored: before.unstored + (this.#private ? saved : 0),
      failures: before.failures + this.#failures,
      dropped: before.dropped + dropped + this.#lost,
      problem:
        this.#problem ?? this.#outputProblem() ?? (this.#masker.known.isFull ? TOO_MANY_SECRETS : undefined),
    }
  }

  #outputProblem(): string | undefined {
    const { dropped = 0, problem } = this.#output ?? {}
    if (dropped > 0)
      return `${plural(dropped, 'exchange')} did not reach ${this.#capture.settings.output}: ${problem ?? 'it could not keep up'}`
    return problem && `Files are waiting to be written, and will be tried again. ${problem}`
  }

  async #decode(batch: Batch): Promise<Exchange[]> {
    const exchanges: Exchange[] = []
    for (const raw of unpackBatch(batch))
      exchanges.push(await decodeExchange(raw, this.#capture.settings.maxBodyBytes))
    return exchanges
  }
}
