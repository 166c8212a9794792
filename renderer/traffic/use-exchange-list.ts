import { useEffect, useEffectEvent, useState } from 'react'
import type { TrafficView } from '../../shared/calls/traffic'
import { call } from '../engine/client'
import { useLinkTarget } from '../sessions/store'
import { EMPTY_SELECTION, type SelectionState } from '../ui/selection'
import { attempt } from '../ui/toasts'
import { useSelection, type SelectionActions } from '../ui/use-selection'
import { EMPTY_FILTER, filterFromText } from './filter/filter-state'
import { setFilter } from './store'
import type { Rows } from './use-rows'

/** Exchanges are selected by `seq`. The one at the cursor is shown in the detail pane. */
type State = SelectionState<number, number>

export interface ExchangeList extends State, Pick<SelectionActions, 'select' | 'selectAll' | 'clear'> {
  moveCursorBy(step: number): void
}

function only(seq: number | undefined, index?: number): State {
  return seq === undefined
    ? EMPTY_SELECTION
    : { selection: new Map([[seq, seq]]), cursor: { key: seq, index } }
}

/** Binds the selection to the traffic list's rows, and follows links from other tabs. */
export function useExchangeList(view: TrafficView, rows: Rows): ExchangeList {
  const [state, setState] = useState<State>(EMPTY_SELECTION)
  const { cursor } = state
  const actions = useSelection(
    {
      count: rows.page?.matching ?? 0,
      keyOf: (seq) => seq,
      itemAt: (index) => rows.rowAt(index)?.seq,
      fetchRange: (from, to) => call('traffic:seqs', { ...view, from, to }),
    },
    state,
    setState,
  )

  const viewKey = JSON.stringify(view)
  const [shownKey, setShownKey] = useState(viewKey)
  const loadedIndex = cursor?.key === undefined ? undefined : rows.indexOf(cursor.key)
  if (shownKey !== viewKey) {
    // A new filter may hide selected rows, and actions must not apply to rows that cannot be seen.
    setShownKey(viewKey)
    setState(only(cursor?.key))
  } else if (loadedIndex !== undefined && loadedIndex !== cursor?.index)
    setState({ ...state, cursor: { ...cursor, index: loadedIndex } })

  const reveal = useEffectEvent(async (seq: number): Promise<void> => {
    const isLatest = actions.supersede()
    let index = await call('traffic:locate', { ...view, seq })
    if (index === null && view.filter !== '') {
      setFilter(view.sessionId, EMPTY_FILTER)
      index = await call('traffic:locate', { ...view, filter: '', seq })
    }
    if (isLatest()) setState(only(seq, index ?? undefined))
  })
  const { sessionId } = view
  const target = useLinkTarget(sessionId, 'traffic')
  useEffect(() => {
    const { filter, seq } = target ?? {}
    if (filter !== undefined) setFilter(sessionId, filterFromText(filter))
    if (seq !== undefined) attempt(() => reveal(seq))
  }, [sessionId, target])

  return {
    ...state,
    ...actions,
    moveCursorBy(step) {
      const index = (cursor?.index ?? -1) + step
      if (rows.rowAt(index)) actions.moveCursor(index, cursor?.anchor)
    },
  }
}
