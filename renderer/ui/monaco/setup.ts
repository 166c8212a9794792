// Importing this loads Monaco, which is large: reach it only through `lazy` or `import()`.
import { loader } from '@monaco-editor/react'
import * as monaco from 'monaco-editor/editor'
import EditorWorker from 'monaco-editor/editor/editor.worker?worker'
import 'monaco-editor/features/register.all'
import 'monaco-editor/languages/definitions/css/register'
import 'monaco-editor/languages/definitions/html/register'
import 'monaco-editor/languages/definitions/ini/register'
import 'monaco-editor/languages/definitions/javascript/register'
import 'monaco-editor/languages/definitions/markdown/register'
import 'monaco-editor/languages/definitions/python/register'
import 'monaco-editor/languages/definitions/shell/register'
import 'monaco-editor/languages/definitions/typescript/register'
import 'monaco-editor/languages/definitions/xml/register'
import 'monaco-editor/languages/definitions/yaml/register'
import type { EditCommand } from '../../../shared/desktop'
import { handleEditCommands } from '../edit-commands'
import { useTheme } from '../theme'
import { pasteInto } from './paste'

export { monaco }

/** The name to give every editor. Its colours follow the design tokens. */
export const EDITOR_THEME = 'wharf'

export const EDITOR_OPTIONS: monaco.editor.IEditorOptions = {
  automaticLayout: true,
  fontFamily: token('--font-mono'),
  fontSize: 12,
  lineHeight: 19,
  lineNumbersMinChars: 4,
  minimap: { enabled: false },
  scrollBeyondLastLine: false,
  overviewRulerBorder: false,
  fixedOverflowWidgets: true,
  links: false,
  padding: { top: 8, bottom: 8 },
  bracketPairColorization: { enabled: false },
  unicodeHighlight: { ambiguousCharacters: false },
  scrollbar: { verticalScrollbarSize: 10, horizontalScrollbarSize: 10, useShadows: false },
}

/** Monaco takes only the long form of a colour, and the build shortens `#ffffff` to `#fff`. */
function token(name: string): string {
  const value = getComputedStyle(document.documentElement).getPropertyValue(name).trim()
  return value.replace(/^#(\w)(\w)(\w)$/, '#$1$1$2$2$3$3')
}

function applyTheme(): void {
  const colors: Record<string, string> = {
    '': '--text',
    type: '--accent',
    string: '--text',
    number: '--warning',
    keyword: '--special',
    comment: '--text-muted',
    'string.yaml': '--text',
  }
  monaco.editor.defineTheme(EDITOR_THEME, {
    base: useTheme.getState().isDark ? 'vs-dark' : 'vs',
    inherit: true,
    rules: Object.entries(colors).map(([name, color]) => ({ token: name, foreground: token(color) })),
    colors: {
      focusBorder: token('--accent'),
      'editor.background': token('--surface'),
      'editor.foreground': token('--text'),
      'editor.lineHighlightBackground': token('--surface-sunken'),
      'editorLineNumber.foreground': token('--text-muted'),
      'editorLineNumber.activeForeground': token('--text'),
      'editorIndentGuide.background1': token('--border'),
      'editorWidget.background': token('--surface-raised'),
      'editorWidget.border': token('--border-strong'),
      'editorStickyScroll.shadow': token('--border'),
      'editorOverviewRuler.addedForeground': token('--success'),
      'editorError.foreground': token('--danger'),
      'editorWarning.foreground': token('--warning'),
      'diffEditor.insertedLineBackground': `${token('--success')}1a`,
      'diffEditor.insertedTextBackground': `${token('--success')}26`,
      'diffEditor.removedLineBackground': `${token('--danger')}1a`,
      'diffEditor.removedTextBackground': `${token('--danger')}26`,
      'input.background': token('--surface'),
      'input.border': token('--border-strong'),
      'list.highlightForeground': token('--accent'),
      'editorSuggestWidget.selectedBackground': token('--accent-soft'),
      'editorSuggestWidget.selectedForeground': token('--text'),
      'editorSuggestWidget.selectedIconForeground': token('--text'),
      'editorSuggestWidget.focusHighlightForeground': token('--accent'),
      'menu.background': token('--surface-raised'),
      'menu.selectionBackground': token('--accent-soft'),
      'menu.selectionForeground': token('--text'),
      'scrollbarSlider.background': token('--border-strong'),
      ...Object.fromEntries(
        [1, 2, 3].map((depth) => [`editorBracketHighlight.foreground${depth}`, token('--text')]),
      ),
    },
  })
  monaco.editor.setTheme(EDITOR_THEME)
}

/** Colours only. Monaco's own JSON support would add a worker, and checks that the engine already makes. */
function registerJson(): void {
  monaco.languages.register({ id: 'json', extensions: ['.json', '.har', '.ndjson'] })
  monaco.languages.setLanguageConfiguration('json', {
    brackets: [
      ['{', '}'],
      ['[', ']'],
    ],
    autoClosingPairs: ['{}', '[]', '""'].map((pair) => ({
      open: pair[0]!,
      close: pair[1]!,
      notIn: ['string'],
    })),
  })
  monaco.languages.setMonarchTokensProvider('json', {
    tokenizer: {
      root: [
        [/"(?:[^"\\]|\\.)*"(?=\s*:)/, 'type'],
        [/"(?:[^"\\]|\\.)*"?/, 'string'],
        [/-?\d[\d.eE+-]*/, 'number'],
        [/true|false|null/, 'keyword'],
      ],
    },
  })
}

function focusedEditor(): monaco.editor.ICodeEditor | undefined {
  return monaco.editor.getEditors().find((each) => each.hasTextFocus())
}

function runInFocusedEditor(command: EditCommand): boolean {
  const editor = focusedEditor()
  editor?.trigger('menu', command === 'selectAll' ? 'editor.action.selectAll' : command, undefined)
  return editor !== undefined
}

self.MonacoEnvironment = { getWorker: () => new EditorWorker() }
// Without this, the React wrapper fetches Monaco from a CDN.
loader.config({ monaco })
handleEditCommands(runInFocusedEditor)
monaco.editor.registerCommand('editor.action.clipboardPasteAction', () => pasteInto(focusedEditor()))
registerJson()
applyTheme()
useTheme.subscribe(applyTheme)
void document.fonts.load(`12px ${token('--font-mono')}`).then(() => monaco.editor.remeasureFonts())
