// Draws only the rows in view, so that it costs the same for a body of any size.
import { useId, useMemo, useRef, type CSSProperties, type KeyboardEvent, type ReactNode } from 'react'
import { indexAfterKey } from '../../../ui/data-grid'
import { hasMod, matchesShortcut } from '../../../ui/keys'
import { ContextMenu } from '../../../ui/menu'
import { attempt } from '../../../ui/toasts'
import { useVirtualRows } from '../../../ui/use-virtual-rows'
import { useCard } from '../card'
import { useShownExchange } from '../context'
import { codeActions, selectedText } from './actions'
import { CodeRow, type Row } from './code-row'
import { hasDetails, LineDetails, useNoteWidths } from './line-details'
import { lastAtOrBefore } from './outline'
import { columnOf, ROW_LAYOUT, rowStarts } from './rows'
import type { Code } from './use-code'
import { useColumns } from './use-columns'

/** Beside the line numbers: the room for a fold's arrow, and a margin on each side. */
const SPARE_COLUMNS = 5

export function CodeView({ code, label }: { code: Code; label: string }): ReactNode {
  const { outline, folded, cursor, jump, hits } = code
  const id = useId()
  const card = useCard()
  const { conformance } = useShownExchange()
  const body = useRef<HTMLDivElement>(null)
  const digits = Math.max(2, String(outline.count).length)
  const columns = useColumns(body) - digits - SPARE_COLUMNS
  const notes = useNoteWidths(code)
  const starts = useMemo(
    () => (columns > 0 ? rowStarts(outline, folded, columns, notes) : []),
    [outline, folded, columns, notes],
  )
  const hitStarts = useMemo(() => hits.map(({ start }) => start), [hits])
  const activeIndex = cursor === undefined || starts.length === 0 ? undefined : lastAtOrBefore(starts, cursor)
  const activeLine = cursor === undefined ? undefined : outline.lineAt(cursor)
  const { first, last, height, topOf } = useVirtualRows(body, {
    count: starts.length,
    ...ROW_LAYOUT,
    activeIndex,
    jump,
  })

  function rowAt(index: number): Row {
    const line = outline.lineAt(starts[index]!)
    const [end, next] = [outline.endOf(line), starts[index + 1] ?? Infinity]
    return { line, start: starts[index]!, end: Math.min(end, next), isLast: next > end }
  }

  function onKeyDown(event: KeyboardEvent<HTMLElement>): void {
    if (event.target !== event.currentTarget || event.defaultPrevented) return
    const line = activeLine ?? 0
    const isBlock = outline.lasts[line]! > 0
    const page = Math.floor(event.currentTarget.clientHeight / ROW_LAYOUT.rowHeight) - 1
    const next =
      event.altKey || hasMod(event)
        ? undefined
        : indexAfterKey(event.key, activeIndex ?? -1, page, starts.length)
    const action = codeActions(code, body).find(
      (item) => typeof item === 'object' && item.shortcut && matchesShortcut(event, item.shortcut),
    )
    if (event.key.length > 1 && event.key !== 'Escape') card.close()
    if (typeof action === 'object') attempt(action.run)
    else if (next !== undefined) code.moveTo(starts[next]!)
    else if (matchesShortcut(event, 'Mod+A')) getSelection()!.selectAllChildren(body.current!)
    else if (event.key === 'ArrowRight' && isBlock) code.setFolded(line, false)
    else if (event.key === 'ArrowLeft' && isBlock && !folded.has(line)) code.setFolded(line, true)
    else if (event.key === 'ArrowLeft') code.moveTo(outline.starts[Math.max(0, outline.parents[line]!)]!)
    else if (event.key === 'Enter' && activeIndex !== undefined) showDetails(activeIndex, card.open)
    else return
    if (next !== undefined) getSelection()!.removeAllRanges()
    event.preventDefault()
  }

  function showDetails(index: number, open: typeof card.open): void {
    const row = rowAt(index)
    const anchor = document.getElementById(`${id}-${index}`)?.querySelector('.code-text')
    if (anchor && hasDetails(code, row, conformance !== undefined))
      open(anchor, <LineDetails code={code} row={row} />)
    else card.closeSoon()
  }

  const indexes = Array.from({ length: last - first + 1 }, (_, at) => first + at)
  // The cursor's row stays just out of sight, since a selection that is dragged past the edge starts in it.
  if (activeIndex !== undefined && activeIndex < first) indexes.unshift(activeIndex)
  if (activeIndex !== undefined && activeIndex > last) indexes.push(activeIndex)
  return (
    <>
      <ContextMenu items={() => codeActions(code, body)}>
        <div
          className="code-view"
          role="tree"
          aria-label={label}
          aria-activedescendant={activeIndex === undefined ? undefined : `${id}-${activeIndex}`}
          tabIndex={0}
          data-main
          data-laid-out={outline.isLaidOut}
          style={{ '--digits': digits } as CSSProperties}
          onKeyDown={onKeyDown}
          onScroll={card.close}
          onCopy={(event) => {
            event.clipboardData.setData('text/plain', selectedText(outline, body.current!) ?? '')
            event.preventDefault()
          }}
        >
          <div ref={body} className="code-rows" style={{ height }}>
            {indexes.map((index) => {
              const row = rowAt(index)
              const isActive = outline.isLaidOut ? row.line === activeLine : index === activeIndex
              return (
                <CodeRow
                  key={index}
                  id={`${id}-${index}`}
                  code={code}
                  row={row}
                  column={columnOf(outline, row.line, row.start, columns)}
                  hitStarts={hitStarts}
                  aria-selected={isActive}
                  style={{
                    top: topOf(Math.max(first - 1, Math.min(index, last + 1))),
                  }}
                  onPointerDown={({ shiftKey }) => shiftKey || code.moveTo(row.start)}
                  onPointerOver={({ target, buttons }) =>
                    buttons === 0 && (target as Element).closest('.code-text, .code-note')
                      ? showDetails(index, card.openSoon)
                      : card.closeSoon()
                  }
                  onPointerLeave={card.closeSoon}
                />
              )
            })}
          </div>
        </div>
      </ContextMenu>
      {card.element}
    </>
  )
}
