import { ChevronDown, ChevronRight, File, Folder, SearchX, TriangleAlert } from 'lucide-react'
import { useState, type KeyboardEvent, type ReactNode } from 'react'
import { formatBytes, plural } from '../../shared/format'
import type { Sides } from '../../shared/sync'
import type { PreviewPage, PreviewRow } from '../../shared/sync-pairs'
import { describeConflict } from '../../shared/sync-words'
import { DataGrid, type Column } from '../ui/data-grid'
import { EmptyState } from '../ui/feedback'
import { hasMod } from '../ui/keys'
import { ChangeLabel } from './change-label'

const INDENT_PX = 18

interface PlanTreeProps {
  page: PreviewPage
  /** The index of the page's first row. */
  offset: number
  names: Sides<string>
  collapsed: string[]
  onCollapse(collapsed: string[]): void
  onRangeChange(first: number, last: number): void
  onSwitch(path: string, isOn: boolean): void
  onOpenConflict(): void
}

export function PlanTree(props: PlanTreeProps): ReactNode {
  const { page, offset, names, collapsed, onCollapse, onSwitch } = props
  const [cursor, setCursor] = useState(0)
  if (page.rowCount === 0) return <EmptyState icon={SearchX} title="No changes match" />
  const active = Math.min(cursor, page.rowCount - 1)
  const rowAt = (index: number): PreviewRow | undefined => page.rows[index - offset]
  const isOpen = ({ path }: PreviewRow): boolean => !collapsed.includes(path)
  const setOpen = ({ path }: PreviewRow, open: boolean): void =>
    onCollapse([...collapsed.filter((each) => each !== path), ...(open ? [] : [path])])
  const toggle = ({ path, state }: PreviewRow): void => state && onSwitch(path, state !== 'on')

  function onKeyDown(event: KeyboardEvent): void {
    const row = rowAt(active)
    if (!row) return
    if (event.key === ' ') toggle(row)
    else if (event.key === 'a' && hasMod(event)) onSwitch('', page.totals.switchedOff > 0)
    else if (row.count && (event.key === 'ArrowLeft' || event.key === 'ArrowRight'))
      setOpen(row, event.key === 'ArrowRight')
    else return
    event.preventDefault()
  }

  const columns: Column<PreviewRow>[] = [
    {
      id: 'included',
      title: '',
      width: '16px',
      cell: (row) => row.state && <Switch row={row} onToggle={() => toggle(row)} />,
    },
    {
      id: 'name',
      title: 'Name',
      width: 'minmax(0, 1fr)',
      cell(row) {
        const Chevron = isOpen(row) ? ChevronDown : ChevronRight
        return (
          <span className="row plan-name" style={{ paddingLeft: row.depth * INDENT_PX }} title={row.path}>
            {row.count ? (
              <Chevron className="muted" onClick={() => setOpen(row, !isOpen(row))} />
            ) : (
              <span className="plan-gap" />
            )}
            {row.count === undefined ? <File className="muted" /> : <Folder className="muted" />}
            <span className="truncate">{row.name}</span>
          </span>
        )
      },
    },
    {
      id: 'action',
      title: 'Action',
      width: 'minmax(0, 1fr)',
      cell: (row) => <Action row={row} names={names} />,
    },
    {
      id: 'size',
      title: 'Size',
      width: '72px',
      align: 'end',
      cell: ({ size }) => size > 0 && <span className="muted">{formatBytes(size)}</span>,
    },
  ]
  return (
    <DataGrid
      label="Planned changes"
      columns={columns}
      count={page.rowCount}
      rowAt={rowAt}
      activeIndex={active}
      onActivate={setCursor}
      onRangeChange={props.onRangeChange}
      onOpen={(row) => (row.conflict ? props.onOpenConflict() : row.count && setOpen(row, !isOpen(row)))}
      rowProps={({ state }) => ({ className: state === 'off' ? 'plan-off' : '' })}
      onKeyDown={onKeyDown}
    />
  )
}

function Switch({ row, onToggle }: { row: PreviewRow; onToggle(): void }): ReactNode {
  return (
    <input
      type="checkbox"
      className="plan-switch"
      tabIndex={-1}
      aria-label={`Include ${row.path}`}
      checked={row.state === 'on'}
      ref={(box) => {
        if (box) box.indeterminate = row.state === 'mixed'
      }}
      onChange={onToggle}
    />
  )
}

function Action({
  row: { change, conflict, count = 0 },
  names,
}: {
  row: PreviewRow
  names: Sides<string>
}): ReactNode {
  if (change) return <ChangeLabel change={change} names={names} />
  if (!conflict) return <span className="muted">{plural(count, 'item')}</span>
  return (
    <span className="row" data-tone="warning" title={describeConflict(conflict, names)}>
      <TriangleAlert className="toned" />
      <span className="truncate">Conflict: {describeConflict(conflict, names)}</span>
    </span>
  )
}
