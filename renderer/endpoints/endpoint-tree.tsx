import { ChevronRight, Copy, EyeOff, FileCode } from 'lucide-react'
import { useMemo, useState, type KeyboardEvent, type ReactNode } from 'react'
import type { EndpointInfo, EndpointList } from '../../shared/calls/endpoints'
import { formatCount } from '../../shared/format'
import { openSession } from '../sessions/store'
import { DataGrid, type Column, type Sort } from '../ui/data-grid'
import { ContextMenu, type MenuItem } from '../ui/menu'
import { attempt } from '../ui/toasts'
import { followArrow, visibleRows, type TreeRow } from '../ui/tree'
import { Confidence } from './confidence'
import { leaveOut } from './corrections'
import { EndpointMethod, Template } from './template'
import { branchesAbove, endpointNodes } from './tree-nodes'

type Row = TreeRow<EndpointInfo>

/** With more endpoints, the tags start closed. */
const MAX_EXPANDED = 100
const INDENT = 12

const COLUMNS: Column<Row>[] = [
  {
    id: 'path',
    title: 'Endpoint',
    width: 'minmax(0, 1fr)',
    sortable: true,
    cell: (row) => <RowName row={row} />,
  },
  {
    id: 'samples',
    title: 'Samples',
    width: '62px',
    align: 'end',
    sortable: true,
    cell: ({ node }) => node.item && formatCount(node.item.samples),
  },
  {
    id: 'confidence',
    title: 'Confidence',
    width: '80px',
    align: 'end',
    sortable: true,
    cell: ({ node }) => node.item && <Confidence value={node.item.confidence} />,
  },
]

function RowName({ row: { node, level } }: { row: Row }): ReactNode {
  const { item, label, count } = node
  return (
    <div className="endpoint-name" style={{ paddingLeft: (level - 1) * INDENT }}>
      {item ? <EndpointMethod endpoint={item} /> : <ChevronRight />}
      {item ? (
        <Template path={label} />
      ) : (
        <span className="truncate" title={label}>
          {label}
        </span>
      )}
      {!item && <span className="muted small numeric">{formatCount(count)}</span>}
    </div>
  )
}

interface EndpointTreeProps {
  sessionId: string
  list: EndpointList
  /** Those that the filter finds. */
  endpoints: EndpointInfo[]
  /** While there is one, all branches start open. */
  filter: string
  active: EndpointInfo | undefined
  onActivate(id: string | undefined): void
}

export function EndpointTree({
  sessionId,
  list,
  endpoints,
  filter,
  active,
  onActivate,
}: EndpointTreeProps): ReactNode {
  const [sort, setSort] = useState<Sort>({ by: 'path', descending: false })
  const nodes = useMemo(() => endpointNodes(endpoints, list.hosts, sort), [endpoints, list, sort])
  const [toggled, setToggled] = useState<Record<string, boolean>>({})
  const [rowId, setRowId] = useState<string>()
  // Once the user has chosen a row, arriving traffic closes nothing.
  const [startsExpanded, setStartsExpanded] = useState(list.endpoints.length <= MAX_EXPANDED)
  const isSmall = list.endpoints.length <= MAX_EXPANDED
  if (rowId === undefined && !active && startsExpanded !== isSmall) setStartsExpanded(isSmall)

  // An endpoint that is chosen elsewhere, or stays chosen when the filter changes, is brought into view.
  const [followed, setFollowed] = useState({ id: '', filter })
  if (followed.id !== (active?.id ?? '') || followed.filter !== filter) {
    setFollowed({ id: active?.id ?? '', filter })
    const isOwnChoice = followed.filter === filter && rowId?.endsWith(` ${active?.id}`)
    const opened = Object.fromEntries(
      (active && !isOwnChoice ? branchesAbove(active) : []).map((id) => [id, true]),
    )
    setToggled({ ...(followed.filter === filter && toggled), ...opened })
  }

  const rows = visibleRows(
    nodes,
    ({ id }, level) => toggled[id] ?? (level === 1 || startsExpanded || filter.trim() !== ''),
  )
  const isActive = ({ node }: Row): boolean => node.item?.id === active?.id
  const chosen = rows.findIndex((row) => row.node.id === rowId && isActive(row))
  const index = chosen < 0 && active ? rows.findIndex(isActive) : chosen

  const toggle = ({ node, isExpanded }: Row): void => setToggled({ ...toggled, [node.id]: !isExpanded })
  function activate(row: Row | undefined): void {
    setRowId(row?.node.id ?? '')
    onActivate(row?.node.item?.id)
  }

  /** The keyboard stays near, so that several can be left out one after another. */
  async function leaveActiveOut(endpoint: EndpointInfo): Promise<void> {
    await leaveOut(sessionId, endpoint)
    const isOther = ({ node }: Row): boolean => node.item !== undefined && node.item.id !== endpoint.id
    activate(rows.slice(index).find(isOther) ?? rows.findLast(isOther))
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target !== event.currentTarget) return
    const endpoint = rows[index]?.node.item
    if (event.key === 'Escape') activate(undefined)
    else if (endpoint && ['Delete', 'Backspace'].includes(event.key) && !event.repeat)
      attempt(() => leaveActiveOut(endpoint))
    else followArrow(event, rows, index, { toggle, activate })
  }

  function menuItems(): MenuItem[] {
    const setAll = (isOpen: boolean): void =>
      setToggled(Object.fromEntries(nodes.flatMap(({ children }) => children.map(({ id }) => [id, isOpen]))))
    const own: MenuItem[] = active
      ? [
          {
            label: 'Show in spec',
            icon: FileCode,
            run: () => openSession(sessionId, 'spec', { operation: active }),
          },
          { label: 'Copy the path', icon: Copy, run: () => navigator.clipboard.writeText(active.path) },
          { label: 'Leave out', icon: EyeOff, shortcut: 'Delete', run: () => leaveActiveOut(active) },
          'separator',
        ]
      : []
    const disabled = sort.by !== 'path'
    return [
      ...own,
      { label: 'Expand all', disabled, run: () => setAll(true) },
      { label: 'Collapse all', disabled, run: () => setAll(false) },
    ]
  }

  return (
    <ContextMenu items={menuItems}>
      <DataGrid
        role="treegrid"
        data-primary
        className="endpoint-tree"
        label="Endpoints"
        columns={COLUMNS}
        count={rows.length}
        rowAt={(at) => rows[at]}
        rowProps={(row) => ({
          'aria-level': row.level,
          'aria-expanded': row.node.item ? undefined : row.isExpanded,
          onClick() {
            activate(row)
            if (!row.node.item) toggle(row)
          },
          onDoubleClick: undefined,
        })}
        activeIndex={index < 0 ? undefined : index}
        onActivate={(at) => activate(rows[at])}
        onOpen={(row) => row.node.item || toggle(row)}
        onKeyDown={onKeyDown}
        sort={sort}
        onSort={setSort}
      />
    </ContextMenu>
  )
}
