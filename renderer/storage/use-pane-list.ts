import { useEffect, useEffectEvent, useRef } from 'react'
import type { Row, View } from '../../shared/calls/storage'
import { call } from '../engine/client'
import type { Listing } from '../locations/use-listing'
import { reconcile } from '../ui/selection'
import { attempt } from '../ui/toasts'
import { useSelection, type SelectionActions } from '../ui/use-selection'
import { paneAt, updatePane, useStorage, type Side } from './store'

const TYPING_PAUSE_MS = 800

export interface PaneList extends Pick<SelectionActions, 'select' | 'selectAll'> {
  moveCursorBy(step: number): void
  /** Jumps to the name that is being typed. Returns whether the character was consumed. */
  typeAhead(character: string): boolean
}

/** Binds a pane's selection to the engine's listing of its folder, and adds type-ahead. */
export function usePaneList(side: Side, view: View, listing: Listing): PaneList {
  const typed = useRef({ text: '', at: 0 })
  const pane = useStorage((state) => state[side])
  const { pendingKey } = pane
  const actions = useSelection<string, Row>(
    {
      count: listing.count,
      keyOf: ({ key }) => key,
      itemAt: listing.rowAt,
      async fetchRange(first, last) {
        const { rows } = await call('storage:rows', { ...view, offset: first, limit: last - first + 1 })
        const { folder, filter } = paneAt(side)
        return folder === view.folder && filter === view.filter ? rows : undefined
      },
    },
    pane,
    (change) => updatePane(side, change(paneAt(side))),
  )
  const select: PaneList['select'] = (...args) => {
    updatePane(side, { pendingKey: undefined })
    actions.select(...args)
  }

  const followRows = useEffectEvent(async (): Promise<void> => {
    const { selection, cursor } = paneAt(side)
    const keys = [pendingKey, cursor?.key, ...selection.keys()].filter((key) => key !== undefined)
    if (keys.length === 0 || listing.isLoading) return
    const indexes = new Map(await call('storage:locate', { ...view, keys }))
    const now = paneAt(side)
    if (now.selection !== selection || now.cursor !== cursor || now.folder !== view.folder) return
    const wanted = indexes.get(pendingKey ?? '')
    if (wanted !== undefined) select(wanted, 'only', { refetch: true })
    else updatePane(side, reconcile(now, indexes, listing.count))
  })
  // The rows of an earlier filter can be clicked until those of the new one arrive.
  const listKey = JSON.stringify([view, listing.revision, listing.isLoading, listing.isStale, listing.count])
  useEffect(() => attempt(() => followRows()), [listKey, pendingKey])

  return {
    select,
    selectAll: actions.selectAll,
    moveCursorBy(step) {
      const index = (paneAt(side).cursor?.index ?? -1) + step
      if (listing.count > 0) actions.moveCursor(Math.max(0, Math.min(listing.count - 1, index)))
    },
    typeAhead(character) {
      const earlier = Date.now() - typed.current.at < TYPING_PAUSE_MS ? typed.current.text : ''
      if (character === ' ' && earlier === '') return false
      typed.current = { text: earlier + character, at: Date.now() }
      attempt(async () => {
        const index = await call('storage:seek', { ...view, text: earlier + character })
        if (index !== undefined) select(index, 'only', { refetch: true })
      })
      return true
    },
  }
}
