import { create } from 'zustand'
import { persist } from 'zustand/middleware'
import type { FolderFacts, Row, TransferInfo, View } from '../../shared/calls/storage'
import { navigate } from '../app/navigation'
import { EMPTY_SELECTION, type SelectionState } from '../ui/selection'

export type Side = 'left' | 'right'

export interface Pane extends SelectionState<string, Row> {
  /** Ends in its separator. Empty until a place has been chosen. */
  folder: string
  back: string[]
  forward: string[]
  filter: string
  deep: boolean
  sort: View['sort']
  /** To be selected as soon as it is listed. */
  pendingKey?: string
  facts?: FolderFacts
  isTypingPath: boolean
}

/** Files that are being dragged, or that have been cut or copied. */
export interface FileSet {
  folder: string
  keys: string[]
}

interface StorageState {
  transfers: TransferInfo[]
  left: Pane
  right: Pane
  active: Side
  showHidden: boolean
  showPreview: boolean
  showTransfers: boolean
  clipboard?: FileSet & { move: boolean }
}

const MAX_HISTORY = 50
export const NOTHING_SELECTED = { ...EMPTY_SELECTION, pendingKey: undefined }
const RESET_ON_NAVIGATION = { ...NOTHING_SELECTED, filter: '', deep: false, isTypingPath: false }
const NEW_PANE: Pane = {
  ...RESET_ON_NAVIGATION,
  folder: '',
  back: [],
  forward: [],
  sort: { by: 'name', descending: false },
}

type Persisted = Pick<StorageState, 'showHidden'> & Record<Side, Pick<Pane, 'folder' | 'sort'>>

export const useStorage = create<StorageState>()(
  persist<StorageState, [], [], Persisted>(
    () => ({
      transfers: [],
      left: NEW_PANE,
      right: NEW_PANE,
      active: 'left',
      showHidden: false,
      showPreview: false,
      showTransfers: false,
    }),
    {
      name: 'storage',
      partialize: ({ left, right, showHidden }) => ({
        left: { folder: left.folder, sort: left.sort },
        right: { folder: right.folder, sort: right.sort },
        showHidden,
      }),
      merge(stored, state) {
        const { left, right, showHidden = false } = (stored ?? {}) as Partial<Persisted>
        return { ...state, showHidden, left: { ...NEW_PANE, ...left }, right: { ...NEW_PANE, ...right } }
      },
    },
  ),
)

export function otherSide(side: Side): Side {
  return side === 'left' ? 'right' : 'left'
}

export function paneAt(side: Side): Pane {
  return useStorage.getState()[side]
}

export function updatePane(side: Side, changes: Partial<Pane>): void {
  useStorage.setState((state) => ({ [side]: { ...state[side], ...changes } }))
}

export function viewOf(side: Side, { folder, filter, deep, sort }: Pane, showHidden: boolean): View {
  return { id: `${PAGE_ID}-${side}`, folder, filter, deep, sort, showHidden }
}

/** Under `wharf ui`, several tabs may share one engine. */
const PAGE_ID = crypto.randomUUID()

export function goTo(side: Side, folder: string, pendingKey?: string): void {
  const pane = paneAt(side)
  if (pane.folder === folder) return updatePane(side, { ...RESET_ON_NAVIGATION, pendingKey })
  const back = pane.folder ? [...pane.back, pane.folder].slice(-MAX_HISTORY) : pane.back
  updatePane(side, { ...RESET_ON_NAVIGATION, folder, pendingKey, back, forward: [], facts: undefined })
}

/** Also clears the selection, because the new filter may hide selected rows. */
export function changeSearch(side: Side, changes: Partial<Pick<Pane, 'filter' | 'deep'>>): void {
  updatePane(side, { ...NOTHING_SELECTED, ...changes })
}

export function goThroughHistory(side: Side, direction: 'back' | 'forward'): void {
  const pane = paneAt(side)
  const opposite = direction === 'back' ? 'forward' : 'back'
  const folder = pane[direction].at(-1)
  if (folder === undefined) return
  const history = { [direction]: pane[direction].slice(0, -1), [opposite]: [...pane[opposite], pane.folder] }
  updatePane(side, { ...RESET_ON_NAVIGATION, ...history, folder, facts: undefined })
}

/** Shows the browser with a folder in one of its panes, and perhaps a key of it selected. */
export function showFolder(folder: string, side: Side, key?: string): void {
  goTo(side, folder, key)
  useStorage.setState({ active: side, showPreview: false })
  navigate({ screen: 'storage' })
}
