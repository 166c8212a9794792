import { useEffect, useEffectEvent, useRef } from 'react'
import type { Row, View } from '../../shared/calls/storage'
import { call } from '../engine/client'
import type { SelectMode } from '../ui/data-grid'
import { attempt } from '../ui/toasts'
import { paneAt, updatePane, useStorage, type Side } from './store'
import type { Listing } from './use-listing'

const TYPING_PAUSE_MS = 800

export interface Selecting {
  select(index: number, mode: SelectMode): void
  selectAll(): void
  /** Leaves the selection as it is, so that rows apart from each other can be chosen by keyboard. */
  moveCursor(step: number): void
  /** Jumps to the name that is being typed. Says whether the character was taken as part of one. */
  typeAhead(character: string): boolean
}

/** Selection is by key, since the page holds only the rows in view, and rows move as the folder changes. */
export function useSelection(side: Side, view: View, listing: Listing): Selecting {
  const latestChange = useRef(0)
  const typed = useRef({ text: '', at: 0 })
  const wantedKey = useStorage((state) => state[side].wantedKey)

  /** Rows that are at hand are given at once, so that a key pressed right after acts on them. */
  function withRows(first: number, last: number, apply: (rows: Row[]) => void, mustAsk = false): void {
    const change = ++latestChange.current
    const isAtHand = !mustAsk && listing.rowAt(first) && listing.rowAt(last)
    if (isAtHand)
      return apply(Array.from({ length: last - first + 1 }, (_, index) => listing.rowAt(first + index)!))
    attempt(async () => {
      const { rows } = await call('storage:rows', { ...view, offset: first, limit: last - first + 1 })
      const { folder, filter } = paneAt(side)
      if (change === latestChange.current && folder === view.folder && filter === view.filter) apply(rows)
    })
  }

  /** `isFromEngine`: the index may be of a newer listing than the rows at hand. */
  function select(index: number, mode: SelectMode, isFromEngine = false): void {
    const { cursor, selection: before } = paneAt(side)
    const anchor = mode === 'extend' ? (cursor?.anchor ?? index) : index
    updatePane(side, { cursor: { index, anchor }, wantedKey: undefined })
    withRows(
      Math.min(anchor, index),
      Math.max(anchor, index),
      (rows) => {
        const selection = new Map(mode === 'toggle' ? before : [])
        for (const row of rows) if (!selection.delete(row.key)) selection.set(row.key, row)
        updatePane(side, { selection, cursor: { index, anchor, key: rows.at(index < anchor ? 0 : -1)?.key } })
      },
      isFromEngine,
    )
  }

  const followRows = useEffectEvent(async (): Promise<void> => {
    const { selection, cursor } = paneAt(side)
    const keys = [wantedKey, cursor?.key, ...selection.keys()].filter((key) => key !== undefined)
    if (keys.length === 0 || listing.isLoading) return
    const places = new Map(await call('storage:locate', { ...view, keys }))
    const now = paneAt(side)
    if (now.selection !== selection || now.cursor !== cursor || now.folder !== view.folder) return
    const wanted = places.get(wantedKey ?? '')
    if (wanted !== undefined) return select(wanted, 'only', true)
    const index = places.get(cursor?.key ?? '') ?? Math.min(cursor?.index ?? -1, listing.count - 1)
    updatePane(side, {
      selection: new Map([...selection].filter(([key]) => places.has(key))),
      cursor:
        index < 0 ? undefined : { ...cursor, index, anchor: index === cursor?.index ? cursor.anchor : index },
    })
  })
  useEffect(() => attempt(() => followRows()), [listing.revision, listing.isLoading, view.sort, wantedKey])

  return {
    select,
    selectAll() {
      if (listing.count === 0) return
      withRows(0, listing.count - 1, (rows) =>
        updatePane(side, { selection: new Map(rows.map((row) => [row.key, row])) }),
      )
    },
    moveCursor(step) {
      if (listing.count === 0) return
      const index = Math.max(0, Math.min(listing.count - 1, (paneAt(side).cursor?.index ?? -1) + step))
      updatePane(side, { cursor: { index, anchor: index, key: listing.rowAt(index)?.key } })
    },
    typeAhead(character) {
      const earlier = Date.now() - typed.current.at < TYPING_PAUSE_MS ? typed.current.text : ''
      if (character === ' ' && earlier === '') return false
      typed.current = { text: earlier + character, at: Date.now() }
      attempt(async () => {
        const index = await call('storage:seek', { ...view, text: earlier + character })
        if (index !== undefined) select(index, 'only', true)
      })
      return true
    },
  }
}
