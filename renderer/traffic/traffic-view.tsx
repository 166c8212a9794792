import { useLayoutEffect, useRef, useState, type KeyboardEvent, type ReactNode, type RefObject } from 'react'
import type { SessionInfo } from '../../shared/calls/sessions'
import type { TrafficSort } from '../../shared/calls/traffic'
import { isLive } from '../../shared/captures'
import { useCapture } from '../capture/store'
import { useJobOf } from '../engine/status'
import { DataGrid, type Sort } from '../ui/data-grid'
import { ErrorState, Loading } from '../ui/feedback'
import { isTyping, matchesShortcut } from '../ui/keys'
import { ContextMenu, type MenuItem } from '../ui/menu'
import { attempt } from '../ui/toasts'
import { exchangeActions } from './actions'
import { columnsThatFit, trafficColumns } from './columns'
import { lastDeletion, undoDeletion } from './delete-exchanges'
import { EmptyList } from './empty-list'
import { ExchangeDetail } from './exchange-detail'
import { filterText } from './filter/filter-state'
import { QuickFilters } from './filter/quick-filters'
import { ListWithDetail } from './list-with-detail'
import { SendingBanners } from './sending'
import { updateList, useList, useTraffic } from './store'
import { TrafficFooter } from './traffic-footer'
import { TrafficToolbar } from './traffic-toolbar'
import { useExchangeList } from './use-exchange-list'
import { useHiddenNoise } from './use-hidden-noise'
import { useRememberedList } from './use-remembered-list'
import { useSpecChanges } from './use-spec-changes'
import { useRows } from './use-rows'

export function TrafficView({ session }: { session: SessionInfo }): ReactNode {
  return useRememberedList(session.id) ? <TrafficList session={session} /> : <Loading />
}

function TrafficList({ session }: { session: SessionInfo }): ReactNode {
  const sessionId = session.id
  const capture = useCapture(sessionId)
  // Whoever records wants to see that their traffic arrives.
  const { filter, sort, hidesNoise = !capture } = useList(sessionId)
  const setSort = (next: TrafficSort | undefined): void => updateList(sessionId, { sort: next })
  // Inference would slow an import, a search or a sort that is still running.
  const [isSearching, setSearching] = useState(true)
  const isBusy = useJobOf(sessionId) !== undefined || isSearching
  const noise = useHiddenNoise(sessionId, hidesNoise && !isBusy)
  const view = { sessionId, filter: filterText(filter), sort, hide: hidesNoise ? noise : undefined }
  const followsTail = isLive(capture) && !sort
  const rows = useRows(view, followsTail)
  const { page } = rows
  if (page && isSearching !== (page.searched !== undefined)) setSearching(!isSearching)
  const { selection, cursor, select, selectAll, moveCursorBy, successor, clear } = useExchangeList(view, rows)
  const specChanges = useSpecChanges(sessionId, page && !isBusy ? page.rows.map(({ seq }) => seq) : [])
  const list = useRef<HTMLDivElement>(null)
  const width = useWidth(list)
  const shownColumns = useTraffic(({ columns }) => columns) ?? columnsThatFit(width)
  const actions = (): MenuItem[] => exchangeActions(sessionId, [...selection.keys()], successor())
  const focusList = (): void => list.current?.querySelector<HTMLElement>('[role=grid]')?.focus()

  function closeDetail(): void {
    clear()
    focusList()
  }

  /** A third click on a column goes back to the order of arrival. */
  function onSort(next: Sort): void {
    setSort(sort?.by === next.by && sort.descending ? undefined : (next as TrafficSort))
  }

  function onKeyDown(event: KeyboardEvent<HTMLElement>): void {
    // Keys pressed in a menu reach this too, though the menu is not inside it.
    if (event.defaultPrevented || isTyping(event) || !event.currentTarget.contains(event.target as Node))
      return
    const isInList = list.current!.contains(event.target as Node)
    const isOnGrid = (event.target as Element).matches('[role=grid]')
    const action =
      (/^[a-z]$/i.test(event.key) || (isOnGrid && /^(?:Delete|Backspace)$/.test(event.key))) &&
      actions().find(
        (item) => typeof item === 'object' && item.shortcut && matchesShortcut(event, item.shortcut),
      )
    const deletion = lastDeletion(sessionId)
    if (typeof action === 'object' && !action.disabled) attempt(action.run)
    else if (matchesShortcut(event, 'Mod+Z') && deletion) attempt(() => undoDeletion(sessionId, deletion))
    else if (matchesShortcut(event, 'Mod+A') && isInList) selectAll()
    else if (matchesShortcut(event, 'Mod+ArrowDown') && isOnGrid) moveCursorBy(1)
    else if (matchesShortcut(event, 'Mod+ArrowUp') && isOnGrid) moveCursorBy(-1)
    else if (event.key === ' ' && isOnGrid) select(cursor?.index ?? 0, 'toggle')
    else if (event.key === 'Escape') (isInList ? closeDetail : focusList)()
    else return
    event.preventDefault()
  }

  function renderList(): ReactNode {
    if (rows.error)
      return <ErrorState title="The traffic could not be read" error={rows.error} onRetry={rows.reload} />
    if (!page) return <Loading />
    if (page.matching === 0) return <EmptyList sessionId={sessionId} page={page} />
    return (
      <ContextMenu items={actions}>
        <DataGrid
          label="Exchanges"
          columns={trafficColumns(rows.nearby, specChanges, width).filter(({ id }) =>
            shownColumns.includes(id),
          )}
          count={page.matching}
          rowAt={rows.rowAt}
          onRangeChange={rows.onRangeChange}
          activeIndex={cursor?.index}
          onActivate={select}
          isSelected={({ seq }) => selection.has(seq)}
          onOpen={() =>
            list.current!.closest('.traffic')!.querySelector<HTMLElement>('.exchange-content')?.focus()
          }
          sort={sort}
          onSort={onSort}
          followTail={followsTail}
        />
      </ContextMenu>
    )
  }

  return (
    <div className="pane traffic" onKeyDown={onKeyDown}>
      <TrafficToolbar
        session={session}
        view={view}
        listed={isSearching ? undefined : page?.matching}
        columns={shownColumns}
        actions={actions}
        onCleared={clear}
        onFiltered={focusList}
      />
      <QuickFilters sessionId={sessionId} hidesNoise={hidesNoise} />
      <SendingBanners sessionId={sessionId} />
      <ListWithDetail
        detail={
          cursor?.key !== undefined && (
            <ExchangeDetail sessionId={sessionId} seq={cursor.key} onClose={closeDetail} />
          )
        }
      >
        <div className="pane" ref={list}>
          {renderList()}
          <TrafficFooter
            sessionId={sessionId}
            page={page}
            isFiltered={view.filter !== ''}
            selected={selection.size}
            onUnsort={sort && (() => setSort(undefined))}
          />
        </div>
      </ListWithDetail>
    </div>
  )
}

function useWidth(element: RefObject<HTMLElement | null>): number {
  const [width, setWidth] = useState(0)
  useLayoutEffect(() => {
    const observer = new ResizeObserver(
      ([entry]) => entry!.contentRect.width > 0 && setWidth(entry!.contentRect.width),
    )
    observer.observe(element.current!)
    return () => observer.disconnect()
  }, [element])
  return width
}
