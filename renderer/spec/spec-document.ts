import pLimit from 'p-limit'
import { createStore, type StoreApi } from 'zustand'
import type { SpecCheck, SpecState, SpecStatus } from '../../shared/calls/spec'
import { isErrorOfKind, toWharfError, type WharfError } from '../../shared/errors'
import { beforeClosing } from '../app/closing'
import { call, isDesktop } from '../engine/client'
import { cancelJob, onEngineBack, useEngine } from '../engine/status'
import { coalesce } from '../engine/use-call'
import { monaco } from '../ui/monaco/setup'
import { recoverDrafts, specDrafts } from './drafts'
import { TextBuffer } from './text-buffer'

const WRITE_AFTER_MS = 250
/** The write delay grows by one millisecond for this many characters of text. */
const CHARACTERS_PER_MS = 4000
/** New traffic is merged only after this pause in typing, so that it does not land in mid-edit. */
const TYPING_IDLE_MS = 1500
/** How many recent documents stay open with their undo history. One with unstored edits is never closed. */
const MAX_OPEN_DOCUMENTS = 3

export interface DocumentState {
  /** Absent until the text has loaded. */
  status?: SpecStatus
  check?: SpecCheck
  loadFailure?: WharfError
  /** What has been typed is not stored yet, for this reason. */
  writeFailure?: WharfError
  /** A slow action that is under way, such as `Renaming…`. */
  activity?: string
}

const documents = new Map<string, SpecDocument>()

export function documentOf(sessionId: string): SpecDocument {
  const document = documents.get(sessionId) ?? new SpecDocument(sessionId)
  documents.delete(sessionId)
  documents.set(sessionId, document)
  for (const [id, old] of [...documents].slice(0, -MAX_OPEN_DOCUMENTS))
    if (old.closeIfStored()) documents.delete(id)
  return document
}

export function documentOfModel(model: monaco.editor.ITextModel): SpecDocument | undefined {
  return [...documents.values()].find((document) => document.model === model)
}

/** Keeps a session's text in the editor and in the engine the same. */
export class SpecDocument {
  readonly sessionId: string
  readonly store: StoreApi<DocumentState> = createStore<DocumentState>(() => ({}))
  readonly #stops: (() => void)[]
  #buffer: TextBuffer | undefined
  /** What the engine is known to have. */
  #stored = { revision: 0, text: '' }
  /** The first and the latest text whose write failed. The engine may have stored either despite the error. */
  #unconfirmed: string[] = []
  #hasDraft = false
  #isDirty = false
  #typedAt = 0
  #isWriteDue = false
  /** Serialises access to `#stored`. */
  readonly #writeQueue = pLimit(1)
  /** Serialises slow calls. It is a separate queue, so that typing is stored while traffic is being merged. */
  readonly #actionQueue = pLimit(1)

  constructor(sessionId: string) {
    this.sessionId = sessionId
    const warnOfLoss = (event: Event): unknown => this.#isDirty && event.preventDefault()
    if (!isDesktop) window.addEventListener('beforeunload', warnOfLoss)
    this.#stops = [
      beforeClosing(() => {
        this.#keepDraft()
        return this.flush()
      }),
      onEngineBack(() => void this.flush().then(this.recheck, () => {})),
      () => window.removeEventListener('beforeunload', warnOfLoss),
    ]
  }

  get model(): monaco.editor.ITextModel | undefined {
    return this.#buffer?.model
  }

  /** Whether `check` is about the very text in the editor. */
  isCurrent(check: SpecCheck): boolean {
    return !this.#isDirty && check.revision === this.#stored.revision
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
        if (state.revision >= this.#stored.revision) this.#receive(state, false)
      })
    })
  }

  /** Resolves, with the revision, once all that has been typed is stored. */
  async flush(): Promise<number> {
    await this.#writeQueue(() => this.#write())
    return this.#stored.revision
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
        this.#receive(await change({ sessionId: this.sessionId, revision: this.#stored.revision }), true)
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
    if (this.#isDirty || this.model?.isAttachedToEditor()) return false
    for (const stop of this.#stops) stop()
    void this.#actionQueue(async () => this.model?.dispose())
    return true
  }

  #keepDraft(): void {
    if (!this.#isDirty) return
    specDrafts.set(this.sessionId, { revision: this.#stored.revision, text: this.#buffer!.text })
    this.#hasDraft = true
  }

  #pause(): Promise<void> {
    return new Promise((resolve) =>
      setTimeout(resolve, WRITE_AFTER_MS + this.#stored.text.length / CHARACTERS_PER_MS),
    )
  }

  #onEdit(): void {
    this.#isDirty = true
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
    if (!this.#isDirty) return
    const { text, model } = this.#buffer!
    const version = model.getVersionId()
    let state: SpecState
    try {
      state = await call('spec:write', { sessionId: this.sessionId, revision: this.#stored.revision, text })
    } catch (thrown) {
      this.#unconfirmed = [this.#unconfirmed[0] ?? text, text]
      // The session was deleted, so there is nothing to retry.
      if (isErrorOfKind(thrown, 'not-found')) this.#isDirty = false
      this.#keepDraft()
      this.store.setState({ writeFailure: toWharfError(thrown) })
      throw thrown
    }
    const isAccepted = state.text === undefined
    if (isAccepted) this.#stored.text = text
    this.#isDirty = !isAccepted || model.getVersionId() !== version
    this.store.setState({ writeFailure: undefined })
    this.#receive(state, false)
    this.#unconfirmed = []
    if (this.#hasDraft && this.#isDirty) this.#keepDraft()
    else if (this.#hasDraft) specDrafts.delete(this.sessionId)
    this.#hasDraft &&= this.#isDirty
    if (!isAccepted) await this.#write()
  }

  #receive({ text = this.#stored.text, ...status }: SpecState, isUndoable: boolean): void {
    const uri = monaco.Uri.from({ scheme: 'spec', path: `/${this.sessionId}/${crypto.randomUUID()}` })
    if (!this.#buffer) this.#buffer = new TextBuffer(text, status.format, uri, () => this.#onEdit())
    else if (text !== this.#stored.text && !this.#unconfirmed.includes(text))
      this.#buffer.follow(this.#stored.text, text, { isUndoable })
    const isNew = status.revision !== this.#stored.revision
    this.#stored = { revision: status.revision, text }
    if (this.#buffer.model.getLanguageId() !== status.format)
      monaco.editor.setModelLanguage(this.#buffer.model, status.format)
    this.store.setState({ status, loadFailure: undefined })
    if (isNew || !this.store.getState().check || !this.isCurrent(this.store.getState().check!)) this.recheck()
  }
}
