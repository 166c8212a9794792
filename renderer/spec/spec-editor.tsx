import { useEffect, useEffectEvent, useRef, type ReactNode } from 'react'
import { useStore } from 'zustand'
import type { PlacedProblem } from '../../shared/spec-problems'
import { EDITOR_OPTIONS, EDITOR_THEME, monaco } from '../ui/monaco/setup'
import { addActions, type CodeEditor } from './editor-actions'
import './language'
import type { SpecDocument } from './spec-document'

export function SpecEditor({
  document,
  onReady,
}: {
  document: SpecDocument
  onReady(editor: CodeEditor): void
}): ReactNode {
  const host = useRef<HTMLDivElement>(null)
  const check = useStore(document.store, (state) => state.check)
  const openParts = useStore(document.store, (state) => state.openParts)
  const announce = useEffectEvent(onReady)

  useEffect(() => {
    const editor = monaco.editor.create(host.current!, {
      ...EDITOR_OPTIONS,
      theme: EDITOR_THEME,
      model: document.active.model,
      ariaLabel: 'OpenAPI description. Press Control+M to let Tab leave the editor.',
      quickSuggestions: { other: true, strings: true, comments: false },
      wordBasedSuggestions: 'off',
      // Enter after a whole word means a new line.
      acceptSuggestionOnEnter: 'smart',
      occurrencesHighlight: 'off',
      unusualLineTerminators: 'off',
      colorDecorators: false,
      foldingMaximumRegions: 65_000,
      stickyScroll: { defaultModel: 'indentationModel', maxLineCount: 3 },
    })
    let shown = document.active
    editor.restoreViewState(shown.viewState)
    // At once, and not at the next render, so that whoever asked for a file can go on to move the cursor in it.
    const stopFollowing = document.store.subscribe(() => {
      if (document.active === shown) return
      shown.viewState = editor.saveViewState()
      shown = document.active
      editor.setModel(shown.model)
      editor.restoreViewState(shown.viewState)
    })
    addActions(editor, document)
    // A tip that was asked for by keyboard would otherwise stay over the side pane.
    editor.onDidBlurEditorWidget(() => editor.trigger('blur', 'editor.action.hideHover', undefined))
    announce(editor)
    return () => {
      stopFollowing()
      shown.viewState = editor.saveViewState()
      editor.dispose()
    }
  }, [document])

  useEffect(() => {
    if (!check || !document.isCurrent(check)) return
    for (const { file, model } of document.files)
      monaco.editor.setModelMarkers(
        model,
        'openapi',
        check.problems.filter((problem) => problem.file === file).map(markerOf),
      )
  }, [document, check, openParts])

  return <div className="grow spec-editor" ref={host} />
}

function markerOf({
  severity,
  message,
  line,
  column,
  endLine,
  endColumn,
}: PlacedProblem): monaco.editor.IMarkerData {
  return {
    severity: severity === 'error' ? monaco.MarkerSeverity.Error : monaco.MarkerSeverity.Warning,
    message,
    startLineNumber: line,
    startColumn: column,
    endLineNumber: endLine,
    endColumn,
  }
}
