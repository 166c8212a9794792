import { ChevronsDownUp, ChevronsUpDown, Copy, Route } from 'lucide-react'
import type { RefObject } from 'react'
import type { MenuItem } from '../../../ui/menu'
import { showToast } from '../../../ui/toasts'
import type { Outline } from './outline'
import { hasPaths, pathTextOf, valueTextOf } from './paths'
import type { Code } from './use-code'

/** What can be done at the cursor. The view runs each on its shortcut. `rows` is the element that holds the rows. */
export function codeActions(code: Code, rows: RefObject<HTMLElement | null>): MenuItem[] {
  const { outline } = code
  const line = outline.lineAt(code.cursor ?? 0)
  // A click in the menu may end the selection.
  const selected = selectedRange(rows.current!)?.cloneRange()
  const copied = selected ? 'selection' : hasPaths(outline) ? 'value' : 'line'
  const canFold = outline.isLaidOut
  return [
    {
      label: `Copy the ${copied}`,
      icon: Copy,
      shortcut: 'Mod+C',
      run: () => copy(copied, selected ? textIn(outline, selected) : valueTextOf(outline, line)),
    },
    hasPaths(outline) && {
      label: 'Copy its path',
      icon: Route,
      shortcut: 'P',
      run: () => copy('path', pathTextOf(outline, line)),
    },
    canFold && 'separator',
    canFold && {
      label: 'Fold all',
      icon: ChevronsDownUp,
      shortcut: 'Shift+ArrowLeft',
      run: () => code.foldAll(true),
    },
    canFold && {
      label: 'Unfold all',
      icon: ChevronsUpDown,
      shortcut: 'Shift+ArrowRight',
      run: () => code.foldAll(false),
    },
  ]
}

async function copy(what: string, text: string): Promise<void> {
  await navigator.clipboard.writeText(text)
  showToast({ message: `Copied the ${what}.` })
}

/** The browser's own copy would break wrapped lines, and leave out the rows that are not drawn. */
export function selectedText(outline: Outline, rows: HTMLElement): string | undefined {
  const range = selectedRange(rows)
  return range && textIn(outline, range)
}

function selectedRange(rows: HTMLElement): Range | undefined {
  const selection = getSelection()!
  return !selection.isCollapsed && rows.contains(selection.anchorNode) ? selection.getRangeAt(0) : undefined
}

function textIn(outline: Outline, range: Range): string {
  const start = offsetOf(range.startContainer, range.startOffset) ?? 0
  return outline.indented(start, offsetOf(range.endContainer, range.endOffset) ?? outline.text.length)
}

/** Undefined for a point that is in no row, as when all is selected. */
function offsetOf(node: Node, offset: number): number | undefined {
  const row = (node instanceof Element ? node : node.parentElement)?.closest('.code-row')
  const text = row?.querySelector<HTMLElement>('.code-text')
  if (!text) return undefined
  const before = document.createRange()
  before.selectNodeContents(text)
  if (before.comparePoint(node, offset) <= 0) before.setEnd(node, offset)
  return Number(text.dataset.start) + before.toString().length
}
