// What can be done at the cursor.
import type { ArgsOf } from '../../shared/contract'
import type { SpecPlace } from '../../shared/calls/spec'
import { call } from '../engine/client'
import { hasMod } from '../ui/keys'
import { monaco } from '../ui/monaco/setup'
import { promptForText } from '../ui/prompts'
import { attempt, showToast } from '../ui/toasts'
import type { SpecDocument } from './spec-document'

export type CodeEditor = monaco.editor.IStandaloneCodeEditor

const REFERENCE = /\$ref["']?\s*:\s*(?:"([^"]*)"|'([^']*)'|([^\s,}]+))|["'](#\/[^"']*)["']/g

/** Places that a jump started from, latest last. */
const jumpHistory = new WeakMap<CodeEditor, SpecPlace[]>()

export function addActions(editor: CodeEditor, document: SpecDocument): void {
  const { KeyCode, KeyMod } = monaco
  const add = (label: string, keys: number, run: () => unknown): void => {
    const action = editor.addAction({
      id: label,
      label,
      keybindings: [keys],
      contextMenuGroupId: 'navigation',
      run: () => attempt(run),
    })
    editor.onDidDispose(() => action.dispose())
  }
  add('Go to $ref', KeyCode.F12, () => followReference(editor, document))
  add('Go back', KeyMod.Shift | KeyCode.F12, () => goBack(editor, document))
  add('Rename everywhere…', KeyCode.F2, () => renameAtCursor(editor, document))
  editor.onMouseUp(({ event, target }) => {
    if (hasMod(event) && target.position && referenceAt(editor, target.position) !== undefined)
      attempt(() => followReference(editor, document))
  })
}

export async function goTo(
  editor: CodeEditor,
  document: SpecDocument,
  wanted: Omit<ArgsOf<'spec:locate'>, 'sessionId'>,
): Promise<void> {
  await document.load()
  await reveal(editor, document, await call('spec:locate', { sessionId: document.sessionId, ...wanted }))
}

export async function reveal(
  editor: CodeEditor,
  document: SpecDocument,
  { file, line, column }: SpecPlace,
  { takesFocus = true } = {},
): Promise<void> {
  const from = editor.getPosition()!
  const start = { file: document.active.file, line: from.lineNumber, column: from.column }
  await document.show(file, { isGlance: !takesFocus })
  if (document.active.file !== file) return
  if (takesFocus) jumpHistory.set(editor, [...(jumpHistory.get(editor) ?? []), start])
  editor.layout()
  editor.setPosition({ lineNumber: line, column })
  editor.revealLineNearTop(line, monaco.editor.ScrollType.Immediate)
  editor.setScrollLeft(0)
  editor.revealPosition({ lineNumber: line, column })
  if (takesFocus) editor.focus()
}

export async function renameAtCursor(editor: CodeEditor, document: SpecDocument): Promise<void> {
  if (document.active.file !== undefined)
    return void showToast({ tone: 'info', message: 'Renaming works only in the main file of a spec.' })
  // Asked each time, since traffic may move the cursor while the dialog is open.
  const offset = (): number => editor.getModel()!.getOffsetAt(editor.getPosition()!)
  const revision = await document.flush()
  const { what, name } = await call('spec:renamable', {
    sessionId: document.sessionId,
    revision,
    offset: offset(),
  })
  await promptForText({
    title: `Rename ${what}`,
    description: 'Everything that refers to it follows, and so will new traffic.',
    label: 'Name',
    initial: name,
    action: 'Rename',
    apply: (newName) =>
      document.act('Renaming…', (subject) =>
        call('spec:rename', { ...subject, offset: offset(), name: newName }),
      ),
  })
  editor.focus()
  await document.cancel()
}

export async function followReference(editor: CodeEditor, document: SpecDocument): Promise<void> {
  const reference = referenceAt(editor, editor.getPosition()!)
  if (reference === undefined)
    showToast({ tone: 'info', message: 'Put the cursor on a $ref to go where it leads.' })
  else await goTo(editor, document, { reference, file: document.active.file })
}

/** The one under the cursor, or else the last on its line. */
function referenceAt(editor: CodeEditor, { lineNumber, column }: monaco.Position): string | undefined {
  const found = [...editor.getModel()!.getLineContent(lineNumber).matchAll(REFERENCE)]
  const nearest = found.find((match) => column <= match.index + match[0].length + 1) ?? found.at(-1)
  return nearest?.slice(1).find((group) => group !== undefined)
}

async function goBack(editor: CodeEditor, document: SpecDocument): Promise<void> {
  const place = jumpHistory.get(editor)?.pop()
  if (!place) return
  const position = { lineNumber: place.line, column: place.column }
  await document.show(place.file)
  editor.setPosition(position)
  editor.revealPositionInCenterIfOutsideViewport(position)
  editor.focus()
}
