import type { monaco } from '../ui/monaco/setup'
import { SpecDocument } from './spec-document'

/** How many recent documents stay open with their undo history. One with unstored edits is never closed. */
const MAX_OPEN_DOCUMENTS = 3

const documents = new Map<string, SpecDocument>()

export function documentOf(sessionId: string): SpecDocument {
  const document = documents.get(sessionId) ?? new SpecDocument(sessionId)
  documents.delete(sessionId)
  documents.set(sessionId, document)
  for (const [id, old] of [...documents].slice(0, -MAX_OPEN_DOCUMENTS))
    if (old.closeIfStored()) documents.delete(id)
  return document
}

export function subjectOfModel(
  model: monaco.editor.ITextModel,
): { sessionId: string; file?: string } | undefined {
  for (const { sessionId, files } of documents.values())
    for (const open of files) if (open.model === model) return { sessionId, file: open.file }
  return undefined
}
