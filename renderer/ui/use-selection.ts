import { useRef, useState } from 'react'
import {
  anchorFor,
  EMPTY_SELECTION,
  reconcileNonEmpty,
  selectRange,
  type SelectionState,
  type SelectMode,
} from './selection'
import { attempt } from './toasts'

export interface SelectableList<Key, Item> {
  count: number
  keyOf(item: Item): Key
  /** Undefined for a row that is not loaded. The loaded rows must be contiguous. */
  itemAt(index: number): Item | undefined
  /** Fetches rows `first` to `last`, inclusive. Returns undefined if they are no longer wanted. */
  fetchRange?(first: number, last: number): Promise<Item[] | undefined>
}

export interface SelectionActions {
  /** `refetch` ignores the loaded rows, for an index into a newer version of the list. */
  select(index: number, mode: SelectMode, options?: { refetch: boolean }): void
  selectAll(): void
  /** Moves the cursor and leaves the selection as it is. */
  moveCursor(index: number, anchor?: number): void
  clear(): void
  /** Discards the result of any fetch under way. Returns a check that nothing has superseded this call. */
  supersede(): () => boolean
}

/** Multiple selection for a `DataGrid`. The caller owns the state, in a component or in a store. */
export function useSelection<Key, Item>(
  list: SelectableList<Key, Item>,
  { cursor }: SelectionState<Key, Item>,
  update: (change: (state: SelectionState<Key, Item>) => SelectionState<Key, Item>) => void,
): SelectionActions {
  const latestChange = useRef(0)

  function supersede(): () => boolean {
    const change = ++latestChange.current
    return () => change === latestChange.current
  }

  function keyAt(index: number): Key | undefined {
    const item = list.itemAt(index)
    return item === undefined ? undefined : list.keyOf(item)
  }

  /** Loaded rows are applied synchronously, so that the very next key press acts on them. */
  function withRows(
    first: number,
    last: number,
    refetch: boolean,
    apply: (rows: [Key, Item][]) => void,
  ): void {
    const isLatest = supersede()
    const applyItems = (items: Item[]): void => apply(items.map((item) => [list.keyOf(item), item]))
    if (!refetch && keyAt(first) !== undefined && keyAt(last) !== undefined)
      return applyItems(Array.from({ length: last - first + 1 }, (_, at) => list.itemAt(first + at)!))
    attempt(async () => {
      const items = await list.fetchRange?.(first, last)
      if (items && isLatest()) applyItems(items)
    })
  }

  return {
    select(index, mode, { refetch } = { refetch: false }) {
      const anchor = anchorFor(cursor, index, mode)
      const key = refetch ? undefined : keyAt(index)
      // The cursor does not wait for a fetch, so that a held arrow key loses no step.
      update((state) => ({ ...state, cursor: { index, anchor, key: key ?? state.cursor?.key } }))
      withRows(Math.min(anchor, index), Math.max(anchor, index), refetch, (rows) =>
        update((state) => selectRange(state, { index, anchor, mode }, rows)),
      )
    },
    selectAll() {
      if (list.count === 0) return
      withRows(0, list.count - 1, false, (rows) =>
        update((state) => ({ ...state, selection: new Map(rows) })),
      )
    },
    moveCursor(index, anchor = index) {
      update((state) => ({ ...state, cursor: { index, anchor, key: keyAt(index) } }))
    },
    clear() {
      supersede()
      update(() => EMPTY_SELECTION)
    },
    supersede,
  }
}

export interface ArraySelection extends SelectionActions {
  activeIndex: number
  /** Never empty while there are rows. */
  selected: ReadonlyMap<string, string>
}

/** `useSelection` with its own state, for a list that is fully loaded. */
export function useArraySelection(keys: readonly string[]): ArraySelection {
  const [stored, setStored] = useState<SelectionState<string, string>>(EMPTY_SELECTION)
  const state = reconcileNonEmpty(stored, keys)
  const actions = useSelection(
    { count: keys.length, keyOf: (key) => key, itemAt: (index) => keys[index] },
    state,
    (change) => setStored((before) => change(reconcileNonEmpty(before, keys))),
  )
  return { ...actions, activeIndex: state.cursor?.index ?? 0, selected: state.selection }
}
