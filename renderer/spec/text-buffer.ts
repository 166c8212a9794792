import { history, isolateHistory, redo, undo } from '@codemirror/commands'
import { EditorState, Transaction, type ChangeSet, type StateCommand } from '@codemirror/state'
import { monaco } from '../ui/monaco/setup'
import { diffText } from './text-diff'

const UNDO_STEPS = 1000

/**
 * A Monaco model that can take changes from elsewhere without disturbing the user. Monaco's own history
 * cannot step over a change, so undo would take back new traffic. CodeMirror's can, and is used instead.
 */
export class TextBuffer {
  readonly model: monaco.editor.ITextModel
  readonly #onEdit: () => void
  #mirror: EditorState
  #isApplying = false

  constructor(text: string, language: string, uri: monaco.Uri, onEdit: () => void) {
    this.#onEdit = onEdit
    this.model = monaco.editor.createModel(text, language, uri)
    this.model.setEOL(monaco.editor.EndOfLineSequence.LF)
    this.#mirror = EditorState.create({ doc: this.text, extensions: history({ minDepth: UNDO_STEPS }) })
    this.model.undo = () => this.#step(undo)
    this.model.redo = () => this.#step(redo)
    this.model.onDidChangeContent((event) => this.#isApplying || this.#record(event))
  }

  get text(): string {
    return this.model.getValue()
  }

  /** Makes the change from `before` to `after`, around whatever has been typed since `before`. */
  follow(before: string, after: string, { isUndoable }: { isUndoable: boolean }): ChangeSet {
    const changes = diffText(before, after).map(diffText(before, this.text))
    const annotations = isUndoable ? isolateHistory.of('full') : Transaction.addToHistory.of(false)
    this.#mirror = this.#mirror.update({ changes, annotations }).state
    const restoreViews = this.#editors().map(saveScrollPosition)
    this.#apply(changes)
    for (const restore of restoreViews) restore()
    return changes
  }

  #record({ changes }: monaco.editor.IModelContentChangedEvent): void {
    const specs = changes.map(({ rangeOffset: from, rangeLength, text }) => ({
      from,
      to: from + rangeLength,
      insert: text,
    }))
    // Monaco lists them from last to first.
    this.#mirror = this.#mirror.update({ changes: specs.reverse(), userEvent: 'input.type' }).state
    this.#onEdit()
  }

  #step(command: StateCommand): void {
    command({
      state: this.#mirror,
      dispatch: ({ state, changes }) => {
        this.#mirror = state
        this.#apply(changes)
        let end: number | undefined
        changes.iterChangedRanges((_from, _to, _newFrom, newTo) => (end ??= newTo))
        for (const editor of this.#editors()) {
          editor.setPosition(this.model.getPositionAt(end ?? 0))
          editor.revealPositionInCenterIfOutsideViewport(editor.getPosition()!)
        }
        this.#onEdit()
      },
    })
  }

  #apply(changes: ChangeSet): void {
    const edits: monaco.editor.IIdentifiedSingleEditOperation[] = []
    changes.iterChanges((from, to, _newFrom, _newTo, inserted) => {
      const range = monaco.Range.fromPositions(this.model.getPositionAt(from), this.model.getPositionAt(to))
      edits.push({ range, text: inserted.toString() })
    })
    const selections = this.#editors().map(
      (editor) => [editor, this.#movedSelections(editor, changes)] as const,
    )
    this.#isApplying = true
    try {
      this.model.applyEdits(edits)
    } finally {
      this.#isApplying = false
    }
    // Monaco joins very many edits into one, and then loses track of the cursor.
    for (const [editor, offsets] of selections) {
      const moved = offsets.map(([anchor, head]) =>
        monaco.Selection.fromPositions(this.model.getPositionAt(anchor), this.model.getPositionAt(head)),
      )
      if (!monaco.Selection.selectionsArrEqual(moved, editor.getSelections() ?? []))
        editor.setSelections(moved)
    }
  }

  #movedSelections(editor: monaco.editor.ICodeEditor, changes: ChangeSet): [anchor: number, head: number][] {
    const moved = (position: monaco.IPosition): number =>
      changes.mapPos(this.model.getOffsetAt(position), position.column === 1 ? 1 : -1)
    return (editor.getSelections() ?? []).map((selection) => [
      moved(selection.getSelectionStart()),
      moved(selection.getPosition()),
    ])
  }

  #editors(): monaco.editor.ICodeEditor[] {
    return monaco.editor.getEditors().filter((editor) => editor.getModel() === this.model)
  }
}

/** Returns a function that scrolls so that the same text is where it was on the screen. */
function saveScrollPosition(editor: monaco.editor.ICodeEditor): () => void {
  const [visible] = editor.getVisibleRanges()
  if (!visible || editor.getScrollTop() === 0) return () => {}
  const cursorLine = editor.getPosition()!.lineNumber
  const isCursorSeen = cursorLine >= visible.startLineNumber && cursorLine <= visible.endLineNumber
  const marker = editor.createDecorationsCollection([{ range: visible.collapseToStart(), options: {} }])
  const top = (): number =>
    editor.getTopForLineNumber(
      isCursorSeen ? editor.getPosition()!.lineNumber : marker.getRange(0)!.startLineNumber,
    )
  const distance = top() - editor.getScrollTop()
  return () => {
    editor.setScrollTop(top() - distance, monaco.editor.ScrollType.Immediate)
    marker.clear()
  }
}
