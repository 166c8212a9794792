import { useEffect, useEffectEvent, useRef, useState } from 'react'
import type { TrafficView } from '../../shared/calls/traffic'
import { call } from '../engine/client'
import { useFocus } from '../sessions/store'
import type { SelectMode } from '../ui/data-grid'
import { attempt } from '../ui/toasts'
import { EMPTY_FILTER } from './filter/filter-state'
import { setFilter } from './store'
import type { Rows } from './use-rows'

interface State {
  /** The row whose details are shown, and where it last was. */
  seq?: number
  index?: number
  /** Where a selection with Shift begins. */
  anchor?: number
  chosen: ReadonlySet<number>
}

export interface Selection extends Pick<State, 'seq' | 'index' | 'chosen'> {
  activate(index: number, mode: SelectMode): void
  /** Goes to a neighbouring row and leaves the selection as it is. */
  moveBy(step: number): void
  selectAll(): void
  clear(): void
}

const NOTHING: State = { chosen: new Set() }

/** Rows are held by `seq`, so that the selection stays on them while the list moves. */
export function useSelection(view: TrafficView, rows: Rows): Selection {
  const [state, setState] = useState(NOTHING)
  const latestChange = useRef(0)
  const viewKey = JSON.stringify(view)
  const [shownKey, setShownKey] = useState(viewKey)
  if (shownKey !== viewKey) {
    // Rows that the new view hides must not be acted on unseen.
    setShownKey(viewKey)
    setState({ seq: state.seq, chosen: new Set(state.seq === undefined ? [] : [state.seq]) })
  }
  const loadedIndex = state.seq === undefined ? undefined : rows.indexOf(state.seq)
  if (loadedIndex !== undefined && loadedIndex !== state.index && shownKey === viewKey)
    setState({ ...state, index: loadedIndex })

  /** Of answers that overtake each other, only the one to the latest question counts. */
  function settle(next: () => Promise<State>): void {
    const change = ++latestChange.current
    attempt(async () => {
      const settled = await next()
      if (change === latestChange.current) setState(settled)
    })
  }

  function activate(index: number, mode: SelectMode): void {
    const anchor = mode === 'extend' ? (state.anchor ?? state.index ?? index) : index
    const stateWith = (seqs: number[]): State => {
      const seq = index < anchor ? seqs[0] : seqs.at(-1)
      const chosen = new Set(mode === 'toggle' ? state.chosen : seqs)
      if (mode === 'toggle' && seq !== undefined && !chosen.delete(seq)) chosen.add(seq)
      return { seq, index, anchor, chosen }
    }
    const row = anchor === index ? rows.rowAt(index) : undefined
    latestChange.current++
    if (row) return setState(stateWith([row.seq]))
    // The far end of a range moves at once, so that a held key loses no step.
    if (rows.rowAt(index)) setState({ ...state, seq: rows.rowAt(index)!.seq, index, anchor })
    settle(async () =>
      stateWith(
        await call('traffic:seqs', { ...view, from: Math.min(anchor, index), to: Math.max(anchor, index) }),
      ),
    )
  }

  const follow = useEffectEvent((seq: number): void =>
    settle(async () => {
      let index = await call('traffic:locate', { ...view, seq })
      if (index === null && view.filter !== '') {
        setFilter(view.sessionId, EMPTY_FILTER)
        index = await call('traffic:locate', { ...view, filter: '', seq })
      }
      return { seq, index: index ?? undefined, chosen: new Set([seq]) }
    }),
  )
  const focus = useFocus(view.sessionId, 'traffic')
  useEffect(() => {
    if (focus?.seq !== undefined) follow(focus.seq)
  }, [focus])

  return {
    ...state,
    activate,
    moveBy(step) {
      const index = (state.index ?? -1) + step
      const row = rows.rowAt(index)
      if (row) setState({ ...state, seq: row.seq, index })
    },
    selectAll: () =>
      settle(async () => ({
        ...state,
        chosen: new Set(await call('traffic:seqs', { ...view, from: 0, to: rows.page?.matching ?? 0 })),
      })),
    clear() {
      latestChange.current++
      setState(NOTHING)
    },
  }
}
