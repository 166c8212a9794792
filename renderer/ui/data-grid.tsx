import { ArrowDown, ArrowUp } from 'lucide-react'
import {
  useEffect,
  useId,
  useRef,
  type ComponentProps,
  type CSSProperties,
  type KeyboardEvent,
  type MouseEvent,
  type ReactNode,
} from 'react'
import { hasMod } from './keys'
import type { SelectMode } from './selection'
import { useVirtualRows } from './use-virtual-rows'

export interface Column<Row> {
  id: string
  title: string
  /** A CSS grid track, such as `64px` or `minmax(0, 1fr)`. */
  width: string
  align?: 'end'
  sortable?: boolean
  cell(row: Row, index: number): ReactNode
}

export interface Sort {
  by: string
  descending: boolean
}

interface DataGridProps<Row> extends ComponentProps<'div'> {
  label: string
  columns: Column<Row>[]
  count: number
  /** Returns undefined for a row that has not loaded yet. */
  rowAt(index: number): Row | undefined
  onRangeChange?(first: number, last: number): void
  /** The row that the keyboard is on. It is kept in view. */
  activeIndex: number | undefined
  onActivate(index: number, mode: SelectMode): void
  /** For multiple selection. Without it, the active row is the selected one. */
  isSelected?(row: Row, index: number): boolean
  /** Enter or a double click. */
  onOpen?(row: Row, index: number): void
  rowProps?(row: Row, index: number): ComponentProps<'div'>
  sort?: Sort
  onSort?(sort: Sort): void
  /** Keeps new rows in view, while the grid is scrolled to its end. */
  followTail?: boolean
  hideHeader?: boolean
  rowHeight?: number
}

const HEADER_HEIGHT = 28

/** A virtualised table. Other props, such as `onKeyDown` and `onDrop`, go to its scrolling element. */
export function DataGrid<Row>(props: DataGridProps<Row>): ReactNode {
  const {
    label,
    columns,
    count,
    rowAt,
    onRangeChange,
    activeIndex,
    onActivate,
    isSelected,
    onOpen,
    rowProps,
    sort,
    onSort,
    followTail,
    hideHeader,
    rowHeight = 28,
    ...rest
  } = props
  const id = useId()
  const body = useRef<HTMLDivElement>(null)
  const headerHeight = hideHeader ? 0 : HEADER_HEIGHT
  const { first, last, height, topOf } = useVirtualRows(body, {
    count,
    rowHeight,
    headerHeight,
    followTail,
    activeIndex,
  })
  useEffect(() => onRangeChange?.(first, Math.max(0, last)), [onRangeChange, first, last])

  function onKeyDown(event: KeyboardEvent<HTMLDivElement>): void {
    rest.onKeyDown?.(event)
    if (event.defaultPrevented || event.target !== event.currentTarget || event.altKey || hasMod(event))
      return
    const activeRow = activeIndex === undefined ? undefined : rowAt(activeIndex)
    const page = Math.floor(event.currentTarget.clientHeight / rowHeight) - 2
    const target = indexAfterKey(event.key, activeIndex ?? -1, page, count)
    if (target !== undefined) onActivate(target, event.shiftKey ? 'extend' : 'only')
    else if (event.key === 'Enter' && activeRow !== undefined && onOpen) onOpen(activeRow, activeIndex!)
    else return
    event.preventDefault()
  }

  function renderRow(index: number): ReactNode {
    const row = rowAt(index)
    const selected = row !== undefined && isSelected ? isSelected(row, index) : index === activeIndex
    const extra = row === undefined ? undefined : rowProps?.(row, index)
    return (
      <div
        key={index}
        role="row"
        id={`${id}-${index}`}
        aria-rowindex={index + 2}
        aria-selected={selected}
        data-active={index === activeIndex}
        onClick={(event) => onActivate(index, modeOf(event))}
        onContextMenu={() => selected || onActivate(index, 'only')}
        onDoubleClick={() => row !== undefined && onOpen?.(row, index)}
        {...extra}
        className={`data-grid-row ${extra?.className ?? ''}`}
        style={{ top: topOf(index), height: rowHeight }}
      >
        {row === undefined ? (
          <div role="gridcell" aria-label="Loading" className="data-grid-placeholder" />
        ) : (
          columns.map((column) => (
            <div role="gridcell" key={column.id} data-align={column.align}>
              {column.cell(row, index)}
            </div>
          ))
        )}
      </div>
    )
  }

  const isActiveShown = activeIndex !== undefined && activeIndex >= first && activeIndex <= last && count > 0
  return (
    <div
      role="grid"
      tabIndex={0}
      aria-label={label}
      aria-rowcount={count + 1}
      aria-multiselectable={isSelected ? true : undefined}
      aria-activedescendant={isActiveShown ? `${id}-${activeIndex}` : undefined}
      {...rest}
      className={`data-grid ${rest.className ?? ''}`}
      style={{ '--columns': columns.map(({ width }) => width).join(' ') } as CSSProperties}
      onKeyDown={onKeyDown}
    >
      <div role="row" aria-rowindex={1} className={hideHeader ? 'visually-hidden' : 'data-grid-header'}>
        {columns.map((column) => (
          <ColumnHeader key={column.id} column={column} sort={sort} onSort={onSort} />
        ))}
      </div>
      <div role="rowgroup" ref={body} style={{ position: 'relative', height, overflow: 'clip' }}>
        {Array.from({ length: last - first + 1 }, (_row, at) => renderRow(first + at))}
      </div>
    </div>
  )
}

function ColumnHeader<Row>({
  column,
  sort,
  onSort,
}: { column: Column<Row> } & Pick<DataGridProps<Row>, 'sort' | 'onSort'>): ReactNode {
  const order = sort?.by === column.id ? (sort.descending ? 'descending' : 'ascending') : undefined
  return (
    <div role="columnheader" aria-sort={order} data-align={column.align}>
      {column.sortable && onSort ? (
        <button type="button" onClick={() => onSort({ by: column.id, descending: order === 'ascending' })}>
          {column.title}
          {order === 'ascending' && <ArrowUp />}
          {order === 'descending' && <ArrowDown />}
        </button>
      ) : (
        column.title || <span className="visually-hidden">{column.id}</span>
      )}
    </div>
  )
}

function modeOf(event: MouseEvent): SelectMode {
  if (event.shiftKey) return 'extend'
  return hasMod(event) ? 'toggle' : 'only'
}

export function indexAfterKey(key: string, index: number, page: number, count: number): number | undefined {
  const steps: Record<string, number> = {
    ArrowDown: 1,
    j: 1,
    ArrowUp: -1,
    k: -1,
    PageDown: page,
    PageUp: -page,
    Home: -count,
    End: count,
  }
  const step = steps[key] ?? steps[key.toLowerCase()]
  return step === undefined || count === 0 ? undefined : Math.max(0, Math.min(count - 1, index + step))
}
