import { ChevronRight, SearchX } from 'lucide-react'
import { useMemo, useState, type ReactNode } from 'react'
import type { OutlineItem } from '../../shared/calls/spec'
import { formatCount } from '../../shared/format'
import { Method } from '../ui/badges'
import { DataGrid, type Column } from '../ui/data-grid'
import { EmptyState } from '../ui/feedback'
import { SearchField } from '../ui/fields'
import { attempt } from '../ui/toasts'
import { followArrow, visibleRows } from '../ui/tree'
import { reveal, type CodeEditor } from './editor-actions'
import { branchesAbove, matchingItems, outlineTree, type OutlineRow } from './outline-tree'
import type { SpecDocument } from './spec-document'
import { useCursorItem } from './use-cursor-item'

/** A longer outline starts with only the first level of its operations showing. */
const MAX_ITEMS_EXPANDED = 150
const INDENT = 14

const COLUMNS: Column<OutlineRow>[] = [
  { id: 'name', title: 'Name', width: 'minmax(0, 1fr)', cell: (row) => <RowName row={row} /> },
  {
    id: 'count',
    title: 'Items',
    width: 'auto',
    align: 'end',
    cell: ({ node }) => !node.item && <span className="muted small">{formatCount(node.count)}</span>,
  },
]

function RowName({ row: { node, level } }: { row: OutlineRow }): ReactNode {
  const { item, label } = node
  const title = [item?.label ?? label, item?.summary].filter(Boolean).join('\n')
  return (
    <div className="spec-outline-name" style={{ paddingLeft: (level - 1) * INDENT }} title={title}>
      <ChevronRight visibility={item && 'hidden'} />
      {item?.method && <Method method={item.method} />}
      <span className="truncate">
        {label && `${label} `}
        <span className="muted">{item?.summary}</span>
      </span>
    </div>
  )
}

interface OutlineProps {
  document: SpecDocument
  editor: CodeEditor
  items: OutlineItem[]
}

export function Outline({ document, editor, items }: OutlineProps): ReactNode {
  const [filter, setFilter] = useState('')
  const matches = useMemo(() => matchingItems(items, filter), [items, filter])
  const tree = useMemo(() => outlineTree(matches), [matches])
  const [toggled, setToggled] = useState<Record<string, boolean>>({})
  const [activeId, setActiveId] = useState<string>()

  // The outline follows the cursor, and opens the branches that lead to it.
  const atCursor = useCursorItem(document, editor, items)
  const cursorId = atCursor && JSON.stringify(atCursor.path)
  const [followed, setFollowed] = useState<string>()
  if (cursorId !== followed) {
    setFollowed(cursorId)
    setActiveId(cursorId)
    if (atCursor)
      setToggled({ ...toggled, ...Object.fromEntries(branchesAbove(atCursor).map((id) => [id, true])) })
  }

  const startsExpanded = filter.trim() !== '' || items.length <= MAX_ITEMS_EXPANDED
  const rows = visibleRows(
    tree,
    ({ id, label }, level) => toggled[id] ?? (startsExpanded || (level === 1 && label === 'Operations')),
  )
  const index = rows.findIndex(({ node }) => node.id === activeId)
  const toggle = ({ node, isExpanded }: OutlineRow): void =>
    setToggled({ ...toggled, [node.id]: !isExpanded })
  const goTo = (item: OutlineItem, takesFocus: boolean): void =>
    attempt(() => reveal(editor, document, item.place, { takesFocus }))

  function activate({ node }: OutlineRow): void {
    setActiveId(node.id)
    if (node.item) goTo(node.item, false)
  }

  function changeFilter(text: string): void {
    setFilter(text)
    setToggled({})
    if (text === '') setFollowed(undefined)
  }

  return (
    <>
      <div
        className="toolbar spec-filter"
        onKeyUp={({ key, currentTarget }) => {
          if (key === 'Enter' && matches[0]) goTo(matches[0], true)
          if (key === 'ArrowDown') (currentTarget.nextElementSibling as HTMLElement).focus()
        }}
      >
        <SearchField label="Filter the outline" value={filter} onChange={changeFilter} />
      </div>
      {rows.length === 0 ? (
        <EmptyState icon={SearchX} title={filter ? 'Nothing matches' : 'Nothing to list yet'} />
      ) : (
        <DataGrid
          role="treegrid"
          className="spec-outline"
          label="Outline"
          hideHeader
          rowHeight={26}
          columns={COLUMNS}
          count={rows.length}
          rowAt={(row) => rows[row]}
          rowProps={(row) => ({
            'aria-level': row.level,
            'aria-expanded': row.node.item ? undefined : row.isExpanded,
            onClick: () => {
              activate(row)
              if (!row.node.item) toggle(row)
            },
            onDoubleClick: () => row.node.item && goTo(row.node.item, true),
          })}
          activeIndex={index === -1 ? undefined : index}
          onActivate={(row) => activate(rows[row]!)}
          onOpen={(row) => (row.node.item ? goTo(row.node.item, true) : toggle(row))}
          onKeyDown={(event) => followArrow(event, rows, index, { toggle, activate })}
        />
      )}
    </>
  )
}
