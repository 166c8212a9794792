import { useEffect, type ComponentProps, type MouseEvent, type ReactNode } from 'react'
import type { Row, View } from '../../shared/calls/storage'
import { formatBytes, formatCount, plural } from '../../shared/format'
import { joinLocation } from '../../shared/location'
import { useConnections } from '../locations/connections'
import { Button } from '../ui/button'
import { DataGrid } from '../ui/data-grid'
import { isDialogOpen } from '../ui/dialog'
import { Banner, Spinner } from '../ui/feedback'
import { ContextMenu } from '../ui/menu'
import { attempt } from '../ui/toasts'
import { useDebounced } from '../ui/use-debounced'
import { fileColumns } from '../locations/file-columns'
import { editConnection } from './connection-actions'
import { dropInto, endDrag, startDrag } from './drag'
import { openRow } from './file-actions'
import { ListingState } from '../locations/listing-state'
import { PaneBars } from './pane-bars'
import { focusPane, gridId, handlePaneKey } from './pane-keys'
import { folderItems, selectedFiles, selectionMenu } from './pane-menu'
import { connectionOf } from '../locations/places'
import {
  changeSearch,
  NOTHING_SELECTED,
  paneAt,
  updatePane,
  useStorage,
  viewOf,
  type Pane,
  type Side,
} from './store'
import { useListing, type Listing } from '../locations/use-listing'
import { usePaneList } from './use-pane-list'

/** A search below a folder lists all of it, and so waits for a pause in the typing. */
const SEARCH_DELAY_MS = 300

/** One side of the browser. It is mounted anew for each folder. */
export function FilePane({ side }: { side: Side }): ReactNode {
  const pane = useStorage((state) => state[side])
  const showHidden = useStorage((state) => state.showHidden)
  const connection = useConnections(({ connections }) =>
    connections?.find(({ name }) => name === connectionOf(pane.folder)),
  )
  const { folder, selection, filter, deep, facts, isTypingPath } = pane
  const view = viewOf(side, { ...pane, filter: useDebounced(filter, deep ? SEARCH_DELAY_MS : 0) }, showHidden)
  const listing = useListing(view)
  const list = usePaneList(side, view, listing)

  useEffect(() => {
    if (JSON.stringify(listing.folder) !== JSON.stringify(facts)) updatePane(side, { facts: listing.folder })
  }, [side, listing.folder, facts])
  useEffect(() => {
    if (!isTypingPath && useStorage.getState().active === side && !isDialogOpen()) focusPane(side)
  }, [side, isTypingPath])

  function deselectOutsideRows({ target }: MouseEvent): void {
    if (!(target as Element).closest('[role=row]')) updatePane(side, NOTHING_SELECTED)
  }
  function rowProps(row: Row, index: number): ComponentProps<'div'> {
    const isItself = (dragged: { folder: string; keys: string[] }): boolean =>
      dragged.folder === folder && dragged.keys.includes(row.key)
    return {
      draggable: true,
      onDragStart(event) {
        if (!selection.has(row.key)) list.select(index, 'only')
        startDrag(event, side, selectedFiles(side))
      },
      onDragEnd: endDrag,
      ...(row.kind === 'folder' &&
        !row.key.startsWith('/') &&
        dropInto(side, joinLocation(folder, row.key), isItself)),
    }
  }

  return (
    <>
      <PaneBars side={side} onEnterList={() => listing.count > 0 && list.select(0, 'only')} />
      {listing.error && listing.count > 0 && (
        <Banner
          tone="danger"
          actions={
            <Button size="small" onClick={listing.refresh}>
              Try again
            </Button>
          }
        >
          This list is incomplete. {listing.error.message}
        </Banner>
      )}
      <div className="file-list" data-takes-files {...dropInto(side, folder)}>
        <ContextMenu
          items={() => (paneAt(side).selection.size > 0 ? selectionMenu(side) : folderItems(side))}
        >
          <DataGrid
            id={gridId(side)}
            label={`Files in ${folder}`}
            columns={fileColumns(facts?.holdsBuckets)}
            count={listing.count}
            rowAt={listing.rowAt}
            onRangeChange={listing.onRangeChange}
            activeIndex={pane.cursor?.index}
            onActivate={list.select}
            isSelected={({ key }) => selection.has(key)}
            onOpen={(row) => attempt(() => openRow(side, row))}
            rowProps={rowProps}
            sort={pane.sort}
            onSort={(sort) => updatePane(side, { sort: sort as View['sort'] })}
            onKeyDown={(event) => handlePaneKey(event, side, list)}
            onMouseDown={(event) =>
              event.nativeEvent.offsetX < event.currentTarget.clientWidth && deselectOutsideRows(event)
            }
          />
        </ContextMenu>
        <ListingState
          listing={listing}
          filter={filter}
          emptyHint="Drop files here, from the other pane or from your desktop."
          remedy={
            connection && (
              <Button onClick={() => attempt(() => editConnection(connection))}>Edit connection…</Button>
            )
          }
          onSearchDeeper={deep ? undefined : () => changeSearch(side, { deep: true })}
        />
      </div>
      <PaneFooter listing={listing} pane={pane} />
    </>
  )
}

function PaneFooter({ listing, pane }: { listing: Listing; pane: Pane }): ReactNode {
  const { count, total, isLoading, unreadable, error } = listing
  const { selection, deep } = pane
  const isFiltered = pane.filter.trim() !== ''
  const bytes = [...selection.values()].reduce((sum, { size }) => sum + size, 0)
  const parts = [
    isFiltered && deep
      ? plural(count, 'match', 'matches')
      : isFiltered
        ? `${formatCount(count)} of ${plural(total, 'item')}`
        : plural(count, 'item'),
    !isFiltered && total > count && `${formatCount(total - count)} hidden`,
    unreadable > 0 && `${plural(unreadable, 'folder')} could not be read`,
    selection.size > 0 &&
      `${formatCount(selection.size)} selected${bytes > 0 ? `, ${formatBytes(bytes)}` : ''}`,
  ]
  return (
    <footer className="pane-footer">
      <span className="grow truncate">
        {(count > 0 || (!error && !isLoading)) && parts.filter(Boolean).join(' · ')}
      </span>
      {isLoading && (
        <span className="row loading">
          <Spinner />
          {isFiltered && deep ? 'Searching…' : 'Listing…'}
        </span>
      )}
    </footer>
  )
}
