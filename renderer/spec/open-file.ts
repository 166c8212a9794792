import { formatOf } from '../../shared/merge/structured-tree'
import { monaco } from '../ui/monaco/setup'
import { TextBuffer } from './text-buffer'
import { TrafficMarks } from './traffic-marks'

/** Why a text in the engine has changed. */
export type Cause = 'action' | 'traffic' | 'elsewhere'

/** One file of a description, in the editor. */
export class OpenFile {
  /** The location of a part: another file of a split description. Absent for the main file. */
  readonly file: string | undefined
  readonly buffer: TextBuffer
  readonly marks: TrafficMarks
  /** What the engine is known to have. */
  storedText: string
  /** The first and the latest text whose write failed. The engine may have stored either despite the error. */
  unconfirmed: string[] = []
  isDirty = false
  hasDraft = false
  viewState: monaco.editor.ICodeEditorViewState | null = null

  constructor(sessionId: string, file: string | undefined, text: string, onEdit: () => void) {
    const uri = monaco.Uri.from({ scheme: 'spec', path: `/${sessionId}/${crypto.randomUUID()}` })
    this.file = file
    this.storedText = text
    this.buffer = new TextBuffer(text, this.#languageOf(text), uri, () => {
      this.isDirty = true
      onEdit()
    })
    this.marks = new TrafficMarks(this.model)
  }

  get model(): monaco.editor.ITextModel {
    return this.buffer.model
  }

  /** Takes the engine's text, around whatever has been typed meanwhile. */
  receive(text: string, cause: Cause): void {
    if (text !== this.storedText && !this.unconfirmed.includes(text)) {
      const changes = this.buffer.follow(this.storedText, text, { isUndoable: cause === 'action' })
      if (cause === 'traffic') this.marks.add(changes)
      else this.marks.clear()
    }
    this.storedText = text
    const language = this.#languageOf(text)
    if (this.model.getLanguageId() !== language) monaco.editor.setModelLanguage(this.model, language)
  }

  #languageOf(text: string): string {
    return this.file?.toLowerCase().endsWith('.md') ? 'markdown' : formatOf(text)
  }
}
