import { useCallback, useSyncExternalStore } from 'react'
import type { OutlineItem } from '../../shared/calls/spec'
import type { CodeEditor } from './editor-actions'
import type { SpecDocument } from './spec-document'

/** The item of the outline that the cursor is in. */
export function useCursorItem(
  document: SpecDocument,
  editor: CodeEditor,
  items: readonly OutlineItem[],
): OutlineItem | undefined {
  const subscribe = useCallback(
    (notify: () => void) => {
      const listeners = [editor.onDidChangeCursorPosition(notify), editor.onDidChangeModel(notify)]
      return () => listeners.forEach((listener) => listener.dispose())
    },
    [editor],
  )
  return useSyncExternalStore(subscribe, () =>
    itemAtLine(items, document.active.file, editor.getPosition()?.lineNumber ?? 1),
  )
}

function itemAtLine(
  items: readonly OutlineItem[],
  file: string | undefined,
  line: number,
): OutlineItem | undefined {
  let found: OutlineItem | undefined
  for (const item of items) {
    // The line above an operation may be its path.
    const start = item.place.line - (item.method ? 1 : 0)
    const isAbove = start === line ? !item.method || found?.label !== item.label : start < line
    if (item.place.file === file && isAbove && item.place.line > (found?.place.line ?? 0)) found = item
  }
  // A part may hold one item, under a comment or among shared parameters.
  return found ?? (file === undefined ? undefined : items.find(({ place }) => place.file === file))
}
