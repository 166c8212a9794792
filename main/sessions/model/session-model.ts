import { setImmediate as breathe } from 'node:timers/promises'
import type { Database } from '../../base/database'
import {
  createSummary,
  fold,
  keepLiterals,
  merge,
  nameSecrets,
  resolve,
  type ApiModel,
  type Correction,
  type ResolveOptions,
  type Summary,
} from '../../inference'
import { mayHaveMerged } from '../../inference/summary/summary'
import { emit, type EmitOptions, type GeneratedDocument } from '../../openapi/generate'
import { exchangesAfter } from '../store/exchanges'
import { sessionExamples, sessionMetadata, sessionState } from '../store/sessions'
import { sessionCorrections } from '../decisions'
import { sessionProject } from '../project'
import {
  cacheFolded,
  loadFolded,
  loadPrivateSummaries,
  privateSummariesRevision,
  type Folded,
} from '../store/summaries'

type ModelOptions = Pick<ResolveOptions, 'includeErrors' | 'examples'>
export type DocumentOptions = Omit<EmitOptions, 'onWarning'> & ModelOptions

/** With fewer exchanges, rebuilding the summary is quick enough that it is not cached. */
const EXCHANGES_WORTH_CACHING = 5000

/**
 * The API model of one capture session. Each call first catches up with the database, so it sees what
 * any process has added. The work is done on the calling thread: the engine uses `inferenceThread` instead.
 */
export class SessionModel {
  readonly #database: Database
  readonly #sessionId: string
  #folded: Folded | undefined
  #cachedSeq = 0
  #resolved: { revision: string; model: ApiModel } | undefined

  constructor(database: Database, sessionId: string) {
    this.#database = database
    this.#sessionId = sessionId
  }

  /** Gives the very same object for as long as nothing has changed. */
  async model(options: ModelOptions = {}): Promise<ApiModel> {
    const { includeErrors = true, examples = sessionExamples(this.#database, this.#sessionId) } = options
    const stored = await sessionCorrections(this.#database, this.#sessionId)
    const corrections = stored.map(({ correction }) => correction)
    const { secrets, proofs } = await sessionProject(this.#database, this.#sessionId)
    const { summary, lastSeq, removals } = await this.#catchUp(corrections, secrets)
    const parts = privateSummariesRevision(this.#database, this.#sessionId)
    const ids = stored.map(({ id }) => id)
    const revision = JSON.stringify([lastSeq, removals, secrets, parts, ids, includeErrors, examples, proofs])
    if (this.#resolved?.revision !== revision) {
      const model = resolve(this.#withUnstored(summary), { includeErrors, examples, corrections, proofs })
      this.#resolved = { revision, model }
    }
    return this.#resolved.model
  }

  async document(options: DocumentOptions & Pick<EmitOptions, 'onWarning'> = {}): Promise<GeneratedDocument> {
    const model = await this.model(options)
    return emit(model, { metadata: sessionMetadata(this.#database, this.#sessionId), ...options })
  }

  async summary(corrections: readonly Correction[], secrets: readonly string[] = []): Promise<Summary> {
    return this.#withUnstored((await this.#catchUp(corrections, secrets)).summary)
  }

  /** Adds what schema-only captures have seen, and leaves `summary` as it is. */
  #withUnstored(summary: Summary): Summary {
    return [...loadPrivateSummaries(this.#database, this.#sessionId), summary].reduce((a, b) => merge(a, b))
  }

  /** Stops at what was there at the start, so that it ends while traffic flows. Calls may overlap. */
  async #catchUp(corrections: readonly Correction[], secrets: readonly string[]): Promise<Folded> {
    const goal = sessionState(this.#database, this.#sessionId).lastSeq
    for (;;) {
      const folded = this.#current(corrections, secrets)
      keepLiterals(folded.summary, corrections)
      const batch =
        folded.lastSeq < goal ? exchangesAfter(this.#database, this.#sessionId, folded.lastSeq) : []
      if (batch.length === 0) {
        this.#cacheIfWorthIt(folded)
        return folded
      }
      for (const { seq, exchange } of batch) {
        const before = folded.summary.secrets?.characters
        fold(folded.summary, exchange)
        if (folded.summary.secrets?.characters !== before) folded.secretSeqs.push(seq)
      }
      folded.lastSeq = batch.at(-1)!.seq
      await breathe()
    }
  }

  #current(corrections: readonly Correction[], secrets: readonly string[]): Folded {
    const { removals } = sessionState(this.#database, this.#sessionId)
    if (this.#folded?.removals !== removals) {
      this.#folded = loadFolded(this.#database, this.#sessionId, removals)
      this.#cachedSeq = this.#folded?.lastSeq ?? 0
    }
    const hasOtherNames = String(this.#folded?.summary.secrets?.names) !== String([...new Set(secrets)])
    if (!this.#folded || hasOtherNames || mayHaveMerged(this.#folded.summary, corrections)) {
      // A call that overlaps this one may still need the literals that were kept so far.
      const summary = { ...createSummary(), keptEdges: new Set(this.#folded?.summary.keptEdges) }
      this.#folded = { summary: nameSecrets(summary, secrets), lastSeq: 0, removals, secretSeqs: [] }
      this.#cachedSeq = 0
    }
    return this.#folded
  }

  #cacheIfWorthIt(folded: Folded): void {
    if (folded.lastSeq - this.#cachedSeq < Math.max(EXCHANGES_WORTH_CACHING, this.#cachedSeq / 10)) return
    cacheFolded(this.#database, this.#sessionId, folded)
    this.#cachedSeq = folded.lastSeq
  }
}
