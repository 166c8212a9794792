// Multiple selection in a list, as pure functions. Rows are held by key, because a list may be
// only partly loaded and its rows move when it changes.

/** A plain click or arrow key, one with Shift, or a click with Ctrl or Command. */
export type SelectMode = 'only' | 'extend' | 'toggle'

/** The row that has the keyboard focus. It need not be selected. */
export interface Cursor<Key> {
  key?: Key
  /** Undefined while the row's position is unknown. */
  index?: number
  /** The index at which a Shift range starts. */
  anchor?: number
}

export interface SelectionState<Key, Item> {
  selection: ReadonlyMap<Key, Item>
  cursor?: Cursor<Key>
}

export const EMPTY_SELECTION: SelectionState<never, never> = {
  selection: new Map<never, never>(),
  cursor: undefined,
}

/** The other end of the range that selecting `index` covers. */
export function anchorFor(cursor: Cursor<unknown> | undefined, index: number, mode: SelectMode): number {
  return mode === 'extend' ? (cursor?.anchor ?? cursor?.index ?? index) : index
}

/** Selects the rows from `anchor` to `index`. `rows` holds them in list order. */
export function selectRange<Key, Item>(
  state: SelectionState<Key, Item>,
  { index, anchor, mode }: { index: number; anchor: number; mode: SelectMode },
  rows: readonly (readonly [Key, Item])[],
): SelectionState<Key, Item> {
  const selection = new Map(mode === 'toggle' ? state.selection : [])
  for (const [key, item] of rows) if (!selection.delete(key)) selection.set(key, item)
  return { selection, cursor: { index, anchor, key: rows.at(index < anchor ? 0 : -1)?.[0] } }
}

/** After the list has changed: drops the rows that are gone, and moves the cursor with its row. */
export function reconcile<Key, Item>(
  { selection, cursor }: SelectionState<Key, Item>,
  indexes: ReadonlyMap<Key, number>,
  count: number,
): SelectionState<Key, Item> {
  const found = cursor?.key === undefined ? undefined : indexes.get(cursor.key)
  const index = found ?? Math.min(cursor?.index ?? -1, count - 1)
  return {
    selection: new Map([...selection].filter(([key]) => indexes.has(key))),
    cursor:
      index < 0 ? undefined : { ...cursor, index, anchor: index === cursor?.index ? cursor.anchor : index },
  }
}

/** `reconcile` for a fully loaded list that always has a selected row: by default, the cursor's. */
export function reconcileNonEmpty<Key>(
  state: SelectionState<Key, Key>,
  keys: readonly Key[],
): SelectionState<Key, Key> {
  const { selection, cursor } = reconcile(state, new Map(keys.map((key, at) => [key, at])), keys.length)
  const index = cursor?.index ?? 0
  const anchor = Math.max(0, Math.min(state.cursor?.anchor ?? 0, keys.length - 1))
  return {
    selection:
      selection.size > 0 ? selection : new Map(keys.slice(index, index + 1).map((key) => [key, key])),
    cursor: { key: cursor?.key, index, anchor },
  }
}
