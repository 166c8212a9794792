import pLimit, { type LimitFunction } from 'p-limit'
import type { SpecFormat, SpecState, SpecStatus, SpecVersion } from '../../../shared/calls/spec'
import { toWharfError, WharfError } from '../../../shared/errors'
import type { ValueEdit } from '../../../shared/merge/structured-edit'
import { formatOf } from '../../../shared/merge/structured-tree'
import { inTransaction } from '../../base/database'
import { perEngine, type EngineContext } from '../../base/context'
import { sessionModels } from '../model/session-models'
import {
  createSpec,
  findSpec,
  isEdited,
  isSaved,
  isStoredAs,
  isSwagger,
  revisionOf,
  updateSpec,
  versionIn,
  withPlainBreaks,
  type StoredSpec,
} from '../store/specs'
import { changeForTraffic, fieldsFor } from './catch-up'
import { writingThread } from './threads'
import { keepVersion, type VersionReason } from '../store/spec-versions'

const TYPING: VersionReason = { label: 'Before editing', pauseMs: 5 * 60_000 }
const DELETION: VersionReason = { label: 'Before a large deletion' }
const TRAFFIC: VersionReason = { label: 'Before new traffic', pauseMs: 60_000 }

/** What is known only while the engine runs. */
interface Notes {
  waiting?: string
  outside?: 'changed' | 'missing'
  isEncodingGuessed?: boolean
}

export const sessionSpecs: (engine: EngineContext) => SessionSpecs = perEngine(
  (engine) => new SessionSpecs(engine),
)

/**
 * The description of each session. Typing is stored at once. Slow changes are worked out on a thread from
 * one revision, and stored only if that is still the latest, so that they never overwrite typing.
 */
export class SessionSpecs {
  readonly #engine: EngineContext
  readonly #notes = new Map<string, Notes>()
  readonly #catchUpQueues = new Map<string, LimitFunction>()
  /** The row that was used last, since typing needs it several times a second. */
  #recent: { sessionId: string; spec: StoredSpec } | undefined

  constructor(engine: EngineContext) {
    this.#engine = engine
  }

  /** With all traffic merged, as far as the text allows. */
  async current(sessionId: string): Promise<SpecStatus & { text: string }> {
    const queue = this.#catchUpQueues.get(sessionId) ?? pLimit(1)
    this.#catchUpQueues.set(sessionId, queue)
    await queue(() => this.#catchUp(sessionId))
    const spec = await this.stored(sessionId)
    return { ...this.#statusOf(sessionId, spec), text: spec.text }
  }

  /** Changes values and keeps comments. `label` says what for, such as `Accepting a finding`. */
  async edit(sessionId: string, edits: readonly ValueEdit[], label: string): Promise<void> {
    const spec = await this.stored(sessionId)
    const text = await writingThread(this.#engine).call('edit', spec.text, edits)
    this.commit(
      sessionId,
      spec,
      { text },
      { label: `Before ${label.replace(/^\p{Lu}/u, (first) => first.toLowerCase())}` },
    )
  }

  async write(sessionId: string, revision: number, text: string): Promise<SpecState> {
    const spec = await this.stored(sessionId)
    if (spec.revision !== revision) return { ...this.#statusOf(sessionId, spec), text: spec.text }
    const occasion = replacesMost(spec.text, text) ? DELETION : TYPING
    return { ...this.commit(sessionId, spec, { text: withPlainBreaks(text) }, occasion), text: undefined }
  }

  /** As it was last written, without merging traffic. With `revision`, it fails unless that is the latest. */
  async stored(sessionId: string, revision?: number): Promise<StoredSpec> {
    const { database } = this.#engine
    if (revisionOf(database, sessionId) === undefined)
      createSpec(database, sessionId, await this.generate(sessionId, 'yaml', '3.1'))
    const spec = this.#read(sessionId)
    if (revision !== undefined && spec.revision !== revision) throw changedMeanwhile()
    return spec
  }

  generate(sessionId: string, format: SpecFormat, version: SpecVersion): Promise<string> {
    return sessionModels(this.#engine).text(sessionId, format, { version })
  }

  /** Stores a change to `spec`, and keeps the text that it replaces as an earlier version. */
  commit(
    sessionId: string,
    spec: StoredSpec,
    change: Partial<StoredSpec>,
    occasion?: VersionReason,
  ): SpecState {
    const { database } = this.#engine
    const isNewText = change.text !== undefined && change.text !== spec.text
    const changed = fieldsFor(spec, change)
    const now = inTransaction(database, () => {
      if (revisionOf(database, sessionId) !== spec.revision) throw changedMeanwhile()
      const latest = this.#read(sessionId)
      if (isNewText && occasion) keepVersion(database, sessionId, spec.text, occasion)
      updateSpec(database, sessionId, changed)
      return { ...latest, ...changed }
    })
    this.#recent = { sessionId, spec: now }
    // The guess was about the file as it was opened.
    if (change.fileVersion !== undefined && change.fileVersion !== spec.fileVersion)
      this.note(sessionId, { isEncodingGuessed: undefined })
    this.#engine.emit('spec:changed', { sessionId })
    return { ...this.#statusOf(sessionId, now), text: now.text }
  }

  note(sessionId: string, change: Notes): void {
    const [before, after] = [this.#notes.get(sessionId), { ...this.#notes.get(sessionId), ...change }]
    this.#notes.set(sessionId, after)
    if (before?.waiting !== after.waiting || before?.outside !== after.outside)
      this.#engine.emit('spec:changed', { sessionId })
  }

  #read(sessionId: string): StoredSpec {
    const { database } = this.#engine
    if (this.#recent?.sessionId !== sessionId || !isStoredAs(database, sessionId, this.#recent.spec))
      this.#recent = { sessionId, spec: findSpec(database, sessionId)! }
    return this.#recent.spec
  }

  async #catchUp(sessionId: string): Promise<void> {
    const spec = await this.stored(sessionId)
    try {
      const change = await changeForTraffic(spec, {
        generate: (format, version) => this.generate(sessionId, format, version),
        mergeTraffic: (...args) => writingThread(this.#engine).call('mergeTraffic', ...args),
      })
      this.note(sessionId, { waiting: undefined })
      if (change && revisionOf(this.#engine.database, sessionId) === spec.revision)
        this.commit(sessionId, spec, change, change.text.length < spec.text.length / 2 ? DELETION : TRAFFIC)
    } catch (thrown) {
      const { kind, message } = toWharfError(thrown)
      if (kind === 'cancelled') throw thrown
      // The user's text must open whatever became of inference or the merge.
      this.note(sessionId, { waiting: message })
    }
  }

  #statusOf(sessionId: string, spec: StoredSpec): SpecStatus {
    const { revision, text, clashCount, fileLocation } = spec
    const { waiting, outside, isEncodingGuessed } = this.#notes.get(sessionId) ?? {}
    const file =
      fileLocation === null ? undefined : { location: fileLocation, isSaved: isSaved(spec), outside }
    return {
      revision,
      format: formatOf(text),
      version: versionIn(text),
      isSwagger: isSwagger(text),
      isEdited: isEdited(spec),
      clashCount,
      waiting,
      isEncodingGuessed,
      file,
    }
  }
}

/** As when all is selected, and something else is typed or pasted. */
function replacesMost(before: string, after: string): boolean {
  if (after.length < before.length / 2) return true
  const quarter = Math.floor(before.length / 4)
  return !after.startsWith(before.slice(0, quarter)) && !after.endsWith(before.slice(before.length - quarter))
}

function changedMeanwhile(): WharfError {
  return new WharfError('conflict', 'The description changed meanwhile. Nothing was lost; try again.')
}
