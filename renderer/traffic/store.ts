import { create } from 'zustand'
import { persist } from 'zustand/middleware'
import type { TrafficSort } from '../../shared/calls/traffic'
import { EMPTY_SELECTION, type SelectionState } from '../ui/selection'
import { EMPTY_FILTER, type FilterState } from './filter/filter-state'

/** Exchanges are selected by `seq`. The one at the cursor is shown in the detail pane. */
export interface Chosen extends SelectionState<number, number> {
  /** Names the list in which they were chosen. Another list may lack some of them. */
  listKey?: string
}

export interface SessionList {
  filter: FilterState
  sort?: TrafficSort
  /** Absent until the user has chosen. */
  hidesNoise?: boolean
  chosen: Chosen
}

interface TrafficState {
  /** By session. The engine keeps them: see `useRememberedList`. */
  lists: Record<string, SessionList>
  /** The ids of the columns that the user chose. Without a choice, they follow the list's width. */
  columns?: string[]
}

const NEW_LIST: SessionList = { filter: EMPTY_FILTER, chosen: EMPTY_SELECTION }

export const useTraffic = create<TrafficState>()(
  persist((): TrafficState => ({ lists: {} }), {
    name: 'traffic',
    partialize: ({ columns }) => ({ columns }),
  }),
)

export function listOf(sessionId: string): SessionList {
  return useTraffic.getState().lists[sessionId] ?? NEW_LIST
}

export function useList(sessionId: string): SessionList {
  return useTraffic(({ lists }) => lists[sessionId] ?? NEW_LIST)
}

export function updateList(sessionId: string, changes: Partial<SessionList>): void {
  useTraffic.setState(({ lists }) => ({
    lists: { ...lists, [sessionId]: { ...listOf(sessionId), ...changes } },
  }))
}

export function useFilter(sessionId: string): FilterState {
  return useTraffic(({ lists }) => lists[sessionId]?.filter ?? EMPTY_FILTER)
}

export function setFilter(sessionId: string, filter: FilterState): void {
  updateList(sessionId, { filter })
}

/** Selects rows wherever they are. The list finds their places. */
export function chooseRows(
  sessionId: string,
  seqs: readonly number[],
  cursor: number | undefined = seqs[0],
): void {
  const selection = new Map(seqs.map((seq) => [seq, seq]))
  updateList(sessionId, { chosen: { selection, cursor: cursor === undefined ? undefined : { key: cursor } } })
}
