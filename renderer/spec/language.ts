// Completion and hover. The engine knows the grammar; this turns its answers into text for YAML or JSON.
import { getLocation } from 'jsonc-parser/lib/esm/main.js'
import type { Suggestion } from '../../shared/calls/spec'
import { defaultStyle, stringText } from '../../shared/merge/structured-style'
import { call } from '../engine/client'
import { monaco } from '../ui/monaco/setup'
import { jsonContext, keyOnLine, yamlContext, type CursorContext } from './cursor-context'
import { subjectOfModel } from './open-documents'

type Model = monaco.editor.ITextModel

const SPECS = [{ scheme: 'spec' }]
const { CompletionItemKind, CompletionItemInsertTextRule } = monaco.languages

function isJson(model: Model): boolean {
  return model.getLanguageId() === 'json'
}

async function complete(model: Model, position: monaco.Position): Promise<monaco.languages.CompletionList> {
  const subject = subjectOfModel(model)
  const context = isJson(model)
    ? jsonContext(model.getValue(), model.getOffsetAt(position))
    : yamlContext(model.getLinesContent(), position.lineNumber - 1, position.column - 1)
  if (!subject || !context) return { suggestions: [] }
  const roles = context.role === 'item' ? (['key', 'value'] as const) : [context.role]
  const answers = roles.map((role) =>
    call('spec:suggest', { ...subject, path: context.path, role }).catch(() => []),
  )
  const found = (await Promise.all(answers)).flat().filter(({ text }) => !context.siblings.includes(text))
  return {
    suggestions: found.map((suggestion, index) => itemOf(suggestion, index, model, position, context)),
  }
}

function itemOf(
  suggestion: Suggestion,
  index: number,
  model: Model,
  position: monaco.Position,
  { typed, role }: CursorContext,
): monaco.languages.CompletionItem {
  const { text, takes, isLiteral, isRequired, detail, help } = suggestion
  const quote = /^["']/.exec(typed)?.[0] ?? ''
  const after = model.getLineContent(position.lineNumber).slice(position.column - 1)
  const closing = quote ? after.indexOf(quote) + 1 : /^[\w$]*/.exec(after)![0].length
  const hasColon = /^\s*:/.test(after.slice(closing))
  const written = isLiteral ? text : stringText(text, defaultStyle(isJson(model) ? 'json' : 'yaml'), false)
  const ending = takes && !hasColon ? keyEnding(takes, model, role === 'item') : ''
  return {
    label: text,
    kind: takes ? CompletionItemKind.Property : CompletionItemKind.EnumMember,
    detail: isRequired ? `${detail}, required` : detail,
    documentation: help && { value: help },
    filterText: quote + text,
    sortText: `${isRequired ? 0 : 1}${String(index).padStart(5, '0')}`,
    // Enter always accepts a snippet, so a value that is typed in full would swallow the line break.
    insertText: ending ? written.replace(/[$}\\]/g, '\\$&') + ending : written,
    insertTextRules: ending ? CompletionItemInsertTextRule.InsertAsSnippet : undefined,
    range: new monaco.Range(
      position.lineNumber,
      position.column - typed.length,
      position.lineNumber,
      position.column + closing,
    ),
    command:
      ending && takes === 'value'
        ? { id: 'editor.action.triggerSuggest', title: 'Suggest a value' }
        : undefined,
  }
}

/** A snippet. Monaco indents its later lines like the first, and a tab by one more level. */
function keyEnding(takes: NonNullable<Suggestion['takes']>, model: Model, followsDash: boolean): string {
  if (isJson(model)) return { value: ': $0', map: ': {$0}', list: ': [$0]' }[takes]
  const nextLine = followsDash ? ':\n\t  ' : ':\n\t'
  return { value: ': ', map: nextLine, list: `${nextLine}- ` }[takes]
}

async function explain(model: Model, position: monaco.Position): Promise<monaco.languages.Hover | undefined> {
  const subject = subjectOfModel(model)
  const path = pathOfKeyAt(model, position)
  const value = subject && path && (await call('spec:explain', { ...subject, path }).catch(() => null))
  if (!value) return undefined
  const tip = path.at(-1) === '$ref' ? [{ value: 'Press F12 to go there.' }] : []
  return { contents: [{ value }, ...tip] }
}

function pathOfKeyAt(model: Model, position: monaco.Position): string[] | undefined {
  if (isJson(model)) {
    const { path, isAtPropertyKey } = getLocation(model.getValue(), model.getOffsetAt(position))
    return isAtPropertyKey ? path.map(String) : undefined
  }
  const found = keyOnLine(model.getLineContent(position.lineNumber))
  if (!found || position.column <= found.start || position.column > found.end + 1) return undefined
  const context = yamlContext(model.getLinesContent(), position.lineNumber - 1, found.start)
  return context && [...context.path, found.key]
}

monaco.languages.registerCompletionItemProvider(SPECS, {
  triggerCharacters: ['"', "'", '$', '#'],
  provideCompletionItems: complete,
})
monaco.languages.registerHoverProvider(SPECS, { provideHover: explain })
