import pLimit, { type LimitFunction } from 'p-limit'
import type { FileStatus, SpecFormat, SpecState, SpecStatus, SpecVersion } from '../../../shared/calls/spec'
import { toWharfError, WharfError } from '../../../shared/errors'
import { inTransaction } from '../../base/database'
import { perEngine, type EngineContext } from '../../base/context'
import {
  createSpec,
  editorText,
  findSpec,
  isStoredAs,
  revisionOf,
  updateSpec,
  withPlainBreaks,
  type StoredSpec,
} from '../store/specs'
import { changeForTraffic, fieldsFor } from './catch-up'
import { engineSteps } from './engine-steps'
import { stateWithParts, statusOf, type Notes } from './spec-status'
import { changeTo, fileOf, rewrittenFiles, withChange, type SpecChange } from './stored-files'
import { readingThread } from './threads'
import { deletePart, putPart } from '../store/spec-parts'
import { keepVersion, type VersionReason } from '../store/spec-versions'

const TYPING: VersionReason = { label: 'Before editing', pauseMs: 5 * 60_000 }
const DELETION: VersionReason = { label: 'Before a large deletion' }
const TRAFFIC: VersionReason = { label: 'Before new traffic', pauseMs: 60_000 }

/** A `$ref` that does not start with `#`, or a file name in a discriminator's `mapping`. Spares parsing most texts. */
const MAY_NAME_A_FILE = /\$ref["']?\s*:\s*["']?[^\s"'#]|\bmapping["']?\s*:[^#]{0,500}?\.(?:ya?ml|json)\b/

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

  /** The present texts of the main file and of the parts among `files`, without merging traffic. */
  async withParts(sessionId: string, files: string[]): Promise<SpecState> {
    const spec = await this.stored(sessionId)
    return stateWithParts(spec, files, this.#notes.get(sessionId))
  }

  async write(sessionId: string, revision: number, text: string, file?: string): Promise<SpecState> {
    const spec = await this.stored(sessionId)
    if (spec.revision !== revision) return { ...this.#statusOf(sessionId, spec), text: spec.text }
    const occasion = replacesMost(fileOf(spec, file).text, text) ? DELETION : TYPING
    const change = changeTo(file, { text: withPlainBreaks(text) })
    return { ...this.commit(sessionId, spec, change, occasion), text: undefined }
  }

  /** Like `stored`, after storing the files that its `$ref`s have come to name. */
  async findParts(sessionId: string): Promise<StoredSpec> {
    const spec = await this.stored(sessionId)
    const at = `${spec.revision} ${spec.fileLocation}`
    if (this.#notes.get(sessionId)?.partsFoundAt === at) return spec
    const maySplit = spec.fileLocation !== null && MAY_NAME_A_FILE.test(spec.text)
    if (!maySplit && Object.keys(spec.parts).length === 0) {
      this.note(sessionId, { partsFoundAt: at })
      return spec
    }
    const named = await readingThread(this.#engine).call('otherFiles', sessionId, editorText(spec))
    // It loads the storage layer, which opening the engine must not.
    const change = await (await import('./find-parts')).changeForParts(this.#engine.home, spec, named)
    const latest = this.latest(sessionId)
    if (latest.revision !== spec.revision) return latest
    if (Object.keys(change.parts).length > 0) this.commit(sessionId, latest, change)
    const now = this.latest(sessionId)
    if (named.files.every((file) => now.parts[file])) this.note(sessionId, { partsFoundAt: at })
    return now
  }

  /** As it was last written, without merging traffic. With `revision`, it fails unless that is the latest. */
  async stored(sessionId: string, revision?: number): Promise<StoredSpec> {
    const { database } = this.#engine
    if (revisionOf(database, sessionId) === undefined)
      createSpec(database, sessionId, await this.generate(sessionId, 'yaml', '3.1'))
    const spec = this.latest(sessionId)
    if (revision !== undefined && spec.revision !== revision) throw changedMeanwhile()
    return spec
  }

  generate(sessionId: string, format: SpecFormat, version: SpecVersion): Promise<string> {
    return engineSteps(this.#engine, sessionId).generate(format, version)
  }

  /** Stores a change to `spec`, and keeps each text that it replaces as an earlier version. */
  commit(sessionId: string, spec: StoredSpec, change: SpecChange, occasion?: VersionReason): SpecState {
    const { database } = this.#engine
    const changed = fieldsFor(spec, change)
    const { parts = {}, ...row } = changed
    const now = inTransaction(database, () => {
      if (revisionOf(database, sessionId) !== spec.revision) throw changedMeanwhile()
      const after = withChange(this.latest(sessionId), changed)
      for (const file of occasion ? rewrittenFiles(spec, change) : [])
        keepVersion(database, sessionId, fileOf(spec, file).text, { ...occasion!, file })
      updateSpec(database, sessionId, row)
      for (const file of Object.keys(parts)) {
        if (after.parts[file]) putPart(database, sessionId, file, after.parts[file])
        else deletePart(database, sessionId, file)
      }
      return after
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
    if (before?.waiting !== after.waiting) this.#engine.emit('spec:changed', { sessionId })
  }

  noteOutside(sessionId: string, file: string | undefined, state: FileStatus['outside']): void {
    const outside = this.#notes.get(sessionId)?.outside ?? new Map()
    if (outside.get(file) === state) return
    this.note(sessionId, { outside: outside.set(file, state) })
    this.#engine.emit('spec:changed', { sessionId })
  }

  isMissing(sessionId: string, file?: string): boolean {
    return this.#notes.get(sessionId)?.outside?.get(file) === 'missing'
  }

  /** Like `stored`, for a description that is known to exist. Nothing can come between this and a commit. */
  latest(sessionId: string): StoredSpec {
    const { database } = this.#engine
    if (this.#recent?.sessionId !== sessionId || !isStoredAs(database, sessionId, this.#recent.spec))
      this.#recent = { sessionId, spec: findSpec(database, sessionId)! }
    return this.#recent.spec
  }

  async #catchUp(sessionId: string): Promise<void> {
    await this.stored(sessionId)
    try {
      const spec = await this.findParts(sessionId)
      const change = await changeForTraffic(spec, engineSteps(this.#engine, sessionId))
      this.note(sessionId, { waiting: undefined })
      if (!change || revisionOf(this.#engine.database, sessionId) !== spec.revision) return
      this.commit(sessionId, spec, change, change.text.length < spec.text.length / 2 ? DELETION : TRAFFIC)
      this.#noteLearning(sessionId, spec, change)
    } catch (thrown) {
      const { kind, message } = toWharfError(thrown)
      if (kind === 'cancelled') throw thrown
      // The user's text must open whatever became of inference or the merge.
      this.note(sessionId, { waiting: message })
    }
  }

  #noteLearning(sessionId: string, before: StoredSpec, change: SpecChange): void {
    const files = rewrittenFiles(before, change)
    if (files.length === 0) return
    const { revision, parts } = this.latest(sessionId)
    const learntParts = this.#notes.get(sessionId)?.learntParts ?? new Map()
    for (const file of files)
      if (file) learntParts.set(file, { before: before.parts[file]!.text, after: parts[file]!.text })
    this.note(sessionId, { learntAt: revision, learntParts })
  }

  #statusOf(sessionId: string, spec: StoredSpec): SpecStatus {
    return statusOf(spec, this.#notes.get(sessionId))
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
