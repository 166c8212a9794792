import pLimit from 'p-limit'
import { createStore, type StoreApi } from 'zustand'
import type { SpecCheck, SpecState, SpecStatus } from '../../shared/calls/spec'
import { isErrorOfKind, toWharfError, WharfError } from '../../shared/errors'
import { beforeClosing } from '../app/closing'
import { call, isDesktop } from '../engine/client'
import { cancelJob, onEngineBack, useEngine } from '../engine/status'
import { coalesce } from '../engine/use-call'
import { draftKey, partDrafts, recoverDrafts, specDrafts } from './drafts'
import { OpenFile, type Cause } from './open-file'
import { diffText } from './text-diff'

const WRITE_AFTER_MS = 250
/** The write delay grows by one millisecond for this many characters of text. */
const CHARACTERS_PER_MS = 4000
/** New traffic is merged only after this pause in typing, so that it does not land in mid-edit. */
const TYPING_IDLE_MS = 1500

export interface DocumentState {
  /** Absent until the text has loaded. */
  status?: SpecStatus
  check?: SpecCheck
  loadFailure?: WharfError
  /** What has been typed is not stored yet, for this reason. */
  writeFailure?: WharfError
  /** A slow action that is under way, such as `Renaming…`. */
  activity?: string
  /** The part that the editor shows: another file of a split description. Absent for the main file. */
  activeFile?: string
  openParts: string[]
  /** Rises when the marks on lines from traffic have been cleared. */
  clearings: number
}

/** Keeps a session's texts in the editor and in the engine the same. */
export class SpecDocument {
  readonly sessionId: string
  readonly store: StoreApi<DocumentState> = createStore<DocumentState>(() => ({
    openParts: [],
    clearings: 0,
  }))
  readonly #stops: (() => void)[]
  /** By location, and the main file by `undefined`. */
  readonly #files = new Map<string | undefined, OpenFile>()
  /** The one that the stored texts of all open files are from. */
  #revision = 0
  /** The file that was last asked for, since opening an earlier one may take longer. */
  #wanted: string | undefined
  readonly #glanced = new Set<string>()
  #typedAt = 0
  #isWriteDue = false
  /** Serialises access to the stored texts. */
  readonly #writeQueue = pLimit(1)
  /** Serialises slow calls. It is a separate queue, so that typing is stored while traffic is being merged. */
  readonly #actionQueue = pLimit(1)

  constructor(sessionId: string) {
    this.sessionId = sessionId
    const warnOfLoss = (event: Event): unknown => this.#isDirty && event.preventDefault()
    if (!isDesktop) window.addEventListener('beforeunload', warnOfLoss)
    this.#stops = [
      beforeClosing(() => {
        for (const open of this.files) this.#keepDraft(open)
        return this.flush()
      }),
      onEngineBack(() => void this.flush().then(this.recheck, () => {})),
      () => window.removeEventListener('beforeunload', warnOfLoss),
    ]
  }

  get files(): OpenFile[] {
    return [...this.#files.values()]
  }

  /** The file that the editor shows, once the text has loaded. */
  get active(): OpenFile {
    return this.#files.get(this.store.getState().activeFile)!
  }

  get #isDirty(): boolean {
    return this.files.some(({ isDirty }) => isDirty)
  }

  /** Whether `check` is about the very text in the editor. */
  isCurrent(check: SpecCheck): boolean {
    return !this.#isDirty && check.revision === this.#revision
  }

  /** Takes in new traffic and any other change. */
  readonly refresh: () => void = coalesce(async () => {
    while (Date.now() - this.#typedAt < TYPING_IDLE_MS) await this.#pause()
    await this.load().catch((thrown) => this.store.setState({ loadFailure: toWharfError(thrown) }))
    await this.#pause()
  })

  readonly recheck: () => void = coalesce(() =>
    // A check fails only when the engine does, which the window shows by itself.
    call('spec:check', { sessionId: this.sessionId }).then(
      (check) => this.store.setState({ check }),
      () => {},
    ),
  )

  load(): Promise<void> {
    return this.#actionQueue(async () => {
      await recoverDrafts()
      const state = await call('spec:get', { sessionId: this.sessionId, known: await this.flush() })
      await this.#writeQueue(async () => {
        if (state.revision >= this.#revision) await this.#receive(state, 'elsewhere')
      })
    })
  }

  /** Puts a part in the editor, or the main file. One that is opened for a glance closes at the next glance. */
  async show(file?: string, { isGlance = false } = {}): Promise<void> {
    this.#wanted = file
    if (!isGlance) this.#glanced.delete(file!)
    if (!this.#files.has(file)) {
      if (isGlance) this.#glanced.add(file!)
      // A `$ref` to it may have just been typed.
      if (!this.store.getState().status?.parts.some(({ location }) => location === file)) await this.load()
      await this.#writeQueue(async () => this.#receive(await this.#fetchParts(file), 'elsewhere'))
      if (!this.#files.has(file)) throw new WharfError('not-found', `${file} cannot be opened here.`)
    }
    if (this.#wanted !== file) return
    this.store.setState({ activeFile: file })
    for (const other of isGlance ? [...this.#glanced] : []) if (other !== file) await this.close(other)
  }

  close(file: string): Promise<void> {
    return this.#writeQueue(async () => {
      await this.#write()
      this.#drop(file)
    })
  }

  clearMarks(): void {
    for (const { marks } of this.files) marks.clear()
    this.store.setState(({ clearings }) => ({ clearings: clearings + 1 }))
  }

  /** Resolves, with the revision, once all that has been typed is stored. */
  async flush(): Promise<number> {
    await this.#writeQueue(() => this.#write())
    return this.#revision
  }

  /** Has the engine change the text. The change can be undone like typing. */
  act(
    activity: string,
    change: (subject: { sessionId: string; revision: number }) => Promise<SpecState>,
  ): Promise<void> {
    const run = async (): Promise<void> => {
      this.store.setState({ activity })
      try {
        await this.#write()
        await this.#receive(await change({ sessionId: this.sessionId, revision: this.#revision }), 'action')
      } finally {
        this.store.setState({ activity: undefined })
      }
    }
    return this.#actionQueue(() => this.#writeQueue(run))
  }

  /** Stops a renaming, conversion or merge that is under way. */
  async cancel(): Promise<void> {
    const job = useEngine.getState().jobs.find(({ subject }) => subject === `spec:${this.sessionId}`)
    if (job) await cancelJob(job.id)
  }

  closeIfStored(): boolean {
    if (this.#isDirty || this.files.some(({ model }) => model.isAttachedToEditor())) return false
    for (const stop of this.#stops) stop()
    void this.#actionQueue(async () => this.files.forEach(({ model }) => model.dispose()))
    return true
  }

  #keepDraft(open: OpenFile): void {
    const { file, isDirty, buffer } = open
    const key = draftKey(this.sessionId, file)
    if (isDirty) specDrafts.set(key, { revision: this.#revision, text: buffer.text, file })
    else if (open.hasDraft) specDrafts.delete(key)
    open.hasDraft = isDirty
  }

  #pause(): Promise<void> {
    const length = this.active?.storedText.length ?? 0
    return new Promise((resolve) => setTimeout(resolve, WRITE_AFTER_MS + length / CHARACTERS_PER_MS))
  }

  #onEdit(): void {
    this.#glanced.delete(this.active.file!)
    this.#typedAt = Date.now()
    if (!this.#isWriteDue) void this.#writeSoon()
  }

  /** Throttled rather than debounced, so that a crash during steady typing loses little. */
  async #writeSoon(): Promise<void> {
    this.#isWriteDue = true
    do {
      await this.#pause()
      // A write error is shown in a banner.
      await this.flush().catch(() => {})
    } while (this.#isDirty && !this.store.getState().writeFailure)
    this.#isWriteDue = false
  }

  async #write(): Promise<void> {
    for (const open of this.files) await this.#writeFile(open)
  }

  async #writeFile(open: OpenFile): Promise<void> {
    if (!open.isDirty || open.model.isDisposed()) return
    const { file, model } = open
    const [{ text }, version] = [open.buffer, model.getVersionId()]
    let state: SpecState
    try {
      state = await call('spec:write', { sessionId: this.sessionId, revision: this.#revision, text, file })
    } catch (thrown) {
      open.unconfirmed = [open.unconfirmed[0] ?? text, text]
      // The session was deleted, so there is nothing to retry.
      if (isErrorOfKind(thrown, 'not-found')) open.isDirty = false
      this.#keepDraft(open)
      this.store.setState({ writeFailure: toWharfError(thrown) })
      throw thrown
    }
    const isAccepted = state.text === undefined
    if (isAccepted) [open.storedText, this.#revision] = [text, state.revision]
    open.isDirty = !isAccepted || model.getVersionId() !== version
    this.store.setState({ writeFailure: undefined })
    await this.#receive(state, 'elsewhere')
    open.unconfirmed = []
    if (open.hasDraft) this.#keepDraft(open)
    if (!isAccepted) await this.#writeFile(open)
  }

  #fetchParts(another?: string): Promise<SpecState> {
    const files = [...this.store.getState().openParts, ...(another ? [another] : [])]
    return call('spec:getParts', { sessionId: this.sessionId, files })
  }

  async #receive(state: SpecState, cause: Cause): Promise<void> {
    const lacksParts = state.revision !== this.#revision && this.#files.size > 1 && !state.partTexts
    const {
      text,
      partTexts = {},
      partsBeforeTraffic = {},
      ...status
    } = lacksParts ? await this.#fetchParts() : state
    const isFromTraffic = cause !== 'action' && (status.learntAt ?? 0) > this.#revision
    for (const [file, now] of [[undefined, text], ...Object.entries(partTexts)]) {
      if (this.#files.has(file)) {
        const open = this.#files.get(file)!
        open.receive(now ?? open.storedText, isFromTraffic ? 'traffic' : cause)
      } else this.#open(file, now!, file && partsBeforeTraffic[file])
    }
    this.#revision = status.revision
    const parts = new Set(status.parts.map(({ location }) => location))
    for (const { file } of this.files) if (file !== undefined && !parts.has(file)) this.#drop(file)
    this.store.setState({ status, loadFailure: undefined })
    const { check } = this.store.getState()
    if (!check || !this.isCurrent(check)) this.recheck()
  }

  #open(file: string | undefined, text: string, beforeTraffic?: string): void {
    const open = new OpenFile(this.sessionId, file, text, () => this.#onEdit())
    this.#files.set(file, open)
    if (file === undefined) return
    if (beforeTraffic) open.marks.add(diffText(beforeTraffic, text))
    const draft = partDrafts.get(file)
    if (draft) {
      open.buffer.follow(draft.was, draft.text, { isUndoable: true })
      open.isDirty = true
      this.#onEdit()
    }
    partDrafts.delete(file)
    this.store.setState(({ openParts }) => ({ openParts: [...openParts, file] }))
  }

  #drop(file: string): void {
    this.#glanced.delete(file)
    this.store.setState(({ openParts, activeFile }) => ({
      openParts: openParts.filter((each) => each !== file),
      activeFile: activeFile === file ? undefined : activeFile,
    }))
    this.#files.get(file)?.model.dispose()
    this.#files.delete(file)
  }
}
