import { useEffect, useEffectEvent, useState } from 'react'
import type { TrafficView } from '../../shared/calls/traffic'
import { call } from '../engine/client'
import { useLinkTarget } from '../sessions/store'
import { attempt } from '../ui/toasts'
import { useSelection, type SelectionActions } from '../ui/use-selection'
import { EMPTY_FILTER, filterFromText } from './filter/filter-state'
import { chooseRows, listOf, setFilter, updateList, useList, type Chosen } from './store'
import type { Rows } from './use-rows'

export interface ExchangeList extends Chosen, Pick<SelectionActions, 'select' | 'selectAll' | 'clear'> {
  moveCursorBy(step: number): void
  /** The nearest row to the cursor that is not selected. */
  successor(): number | undefined
}

/**
 * Binds the selection to the traffic list's rows, and follows links from other tabs. The selection that it gives
 * holds only rows of the list on show, so that no action reaches a hidden one. They are selected again if they
 * come back before the user has chosen others.
 */
export function useExchangeList(view: TrafficView, rows: Rows): ExchangeList {
  const { sessionId } = view
  const { chosen } = useList(sessionId)
  const { page, shownView = view } = rows
  const listKey = JSON.stringify([shownView, page?.removals, page?.cleared])
  const positions = usePositions(chosen, listKey, rows)

  function amongRows(state: Chosen): Chosen {
    const { key } = state.cursor ?? {}
    const indexOf = (seq: number): number | undefined => rows.indexOf(seq) ?? positions?.get(seq)
    if (state.listKey === listKey) {
      // New rows move those of a sorted list.
      const index = key === undefined ? undefined : rows.indexOf(key)
      return index === undefined ? state : { ...state, cursor: { ...state.cursor, index } }
    }
    const loaded = new Set(page?.rows.map(({ seq }) => seq))
    const selection = new Map([...state.selection].filter(([seq]) => loaded.has(seq) || positions?.has(seq)))
    return { selection, cursor: key === undefined ? undefined : { key, index: indexOf(key) } }
  }

  const state = amongRows(chosen)
  const { selection, cursor } = state
  const actions = useSelection(
    {
      count: page?.matching ?? 0,
      keyOf: (seq) => seq,
      itemAt: (index) => rows.rowAt(index)?.seq,
      fetchRange: (from, to) => call('traffic:seqs', { ...shownView, from, to }),
    },
    state,
    (change) =>
      updateList(sessionId, { chosen: { ...change(amongRows(listOf(sessionId).chosen)), listKey } }),
  )

  const reveal = useEffectEvent(async (seq: number): Promise<void> => {
    const isLatest = actions.supersede()
    const isMissing = async (from: TrafficView): Promise<boolean> =>
      (await call('traffic:locate', { ...from, seq })) === null
    if (view.filter !== '' && (await isMissing({ ...view, hide: undefined })))
      setFilter(sessionId, EMPTY_FILTER)
    if (view.hide && (await isMissing({ ...view, filter: '' }))) updateList(sessionId, { hidesNoise: false })
    if (isLatest()) chooseRows(sessionId, [seq])
  })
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
    successor() {
      const loaded = page?.rows.map(({ seq }) => seq) ?? []
      const at = Math.max(0, loaded.indexOf(cursor?.key ?? 0))
      const isLeft = (seq: number): boolean => !selection.has(seq)
      return loaded.slice(at).find(isLeft) ?? loaded.findLast(isLeft)
    },
  }
}

/** Where rows that were chosen in another list are in this one. Absent until that is known. */
function usePositions(
  chosen: Chosen,
  listKey: string,
  { page, shownView }: Rows,
): Map<number, number> | undefined {
  const [answer, setAnswer] = useState<{ chosen: Chosen; listKey: string; positions: Map<number, number> }>()
  const isNeeded = chosen.listKey !== listKey && page !== undefined && page.searched === undefined
  const ask = useEffectEvent((seqs: number[]) => call('traffic:positions', { ...shownView!, seqs }))
  useEffect(() => {
    const seqs = isNeeded
      ? [...chosen.selection.keys(), chosen.cursor?.key].filter((seq) => seq !== undefined)
      : []
    if (seqs.length === 0) return undefined
    let isWanted = true
    ask(seqs).then(
      (found) => isWanted && setAnswer({ chosen, listKey, positions: new Map(found) }),
      // A failure is the list's too, which shows it.
      () => {},
    )
    return () => void (isWanted = false)
  }, [chosen, listKey, isNeeded])
  return answer?.chosen === chosen && answer.listKey === listKey ? answer.positions : undefined
}
