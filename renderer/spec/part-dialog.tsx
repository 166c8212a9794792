import { Editor } from '@monaco-editor/react'
import { useEffect, useState, type KeyboardEvent, type ReactNode } from 'react'
import type { SpecPlace } from '../../shared/calls/spec'
import { splitLocation } from '../../shared/location'
import { formatOf } from '../../shared/merge/structured-tree'
import { beforeClosing } from '../app/closing'
import { call } from '../engine/client'
import { Dialog, showDialog } from '../ui/dialog'
import { matchesShortcut, shortcutLabel } from '../ui/keys'
import { EDITOR_OPTIONS, EDITOR_THEME, monaco } from '../ui/monaco/setup'
import { confirmAction } from '../ui/prompts'
import { partDrafts } from './drafts'
import type { SpecDocument } from './spec-document'

/** Opens another file of a description that is split over several. */
export async function showPart(document: SpecDocument, place: Required<SpecPlace>): Promise<void> {
  const now = await call('spec:readPart', { sessionId: document.sessionId, file: place.file })
  const start = partDrafts.get(place.file) ?? { was: now, text: now }
  await showDialog((close) => <PartDialog document={document} place={place} start={start} close={close} />)
  partDrafts.delete(place.file)
}

interface PartDialogProps {
  document: SpecDocument
  place: Required<SpecPlace>
  /** The two differ if the window was closed with changes unsaved. */
  start: { was: string; text: string }
  close(): void
}

function PartDialog({ document, place: { file, line, column }, start, close }: PartDialogProps): ReactNode {
  const { was } = start
  const [text, setText] = useState(start.text)
  useEffect(() => beforeClosing(() => text !== was && partDrafts.set(file, { was, text })), [file, was, text])

  async function save(): Promise<void> {
    await call('spec:writePart', { sessionId: document.sessionId, file, was, text })
    document.recheck()
    close()
  }
  async function leave(): Promise<void> {
    // Escape reaches the dialog first, also when it is meant for something in the editor.
    if (window.document.querySelector('.spec-part:focus-within :is(.find-widget, .suggest-widget).visible'))
      return
    if (
      text === was ||
      (await confirmAction({ title: 'Discard your changes to this file?', action: 'Discard' }))
    )
      close()
  }
  function setUp(editor: monaco.editor.IStandaloneCodeEditor): void {
    editor.getModel()!.setEOL(monaco.editor.EndOfLineSequence.LF)
    editor.setPosition({ lineNumber: line, column })
    editor.revealLineNearTop(line)
    editor.focus()
  }

  return (
    <Dialog
      title={splitLocation(file).name}
      description={start.text === was ? file : `${file}, with the changes that you left unsaved`}
      width={900}
      onClose={leave}
      extra={<span className="muted small spec-hint">{shortcutLabel('Mod+S')} saves</span>}
      action={{ label: 'Save', disabled: text === was, run: save }}
    >
      <div className="spec-dialog-pane spec-part card" onKeyDown={submitOnSave}>
        <Editor
          theme={EDITOR_THEME}
          defaultLanguage={formatOf(was)}
          defaultValue={start.text}
          options={{
            ...EDITOR_OPTIONS,
            fixedOverflowWidgets: false,
            quickSuggestions: false,
            ariaLabel: file,
          }}
          onMount={setUp}
          onChange={(value) => setText(value ?? '')}
        />
      </div>
    </Dialog>
  )
}

/** Tab indents in the editor, and so does not lead to the button. */
function submitOnSave(event: KeyboardEvent): void {
  if (!matchesShortcut(event.nativeEvent, 'Mod+S')) return
  event.preventDefault()
  event.currentTarget.closest('form')!.requestSubmit()
}
