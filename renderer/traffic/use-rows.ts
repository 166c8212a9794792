import { useCallback, useEffect, useEffectEvent, useState } from 'react'
import type { TrafficPage, TrafficRow, TrafficView } from '../../shared/calls/traffic'
import type { WharfError } from '../../shared/errors'
import { useCall } from '../engine/use-call'
import { useRowWindow } from '../engine/use-row-window'

export interface Rows {
  page?: TrafficPage
  /** The view that `page` is of, which is the previous one while a new one loads. */
  shownView?: TrafficView
  /** The visible rows, with a small margin. */
  nearby: TrafficRow[]
  error?: WharfError
  reload(): void
  rowAt(index: number): TrafficRow | undefined
  /** Undefined for a row that is not loaded. */
  indexOf(seq: number): number | undefined
  onRangeChange(first: number, last: number): void
}

const TAIL = { offset: 0, limit: 150, fromEnd: true }
/** So that what depends on the nearby rows does not change with each one that scrolls by. */
const NEARBY_STEP = 8

/** The rows around those in view. At the end of a list that follows new traffic, they are always the latest. */
export function useRows(view: TrafficView, followsTail: boolean): Rows {
  const { range, onRangeChange: moveWindow } = useRowWindow()
  const [isAtEnd, setAtEnd] = useState(true)
  const [firstNearby, setFirstNearby] = useState(0)
  const [lastNearby, setLastNearby] = useState(0)
  const {
    data: page,
    args,
    error,
    reload,
  } = useCall(
    'traffic:page',
    { ...view, ...(followsTail && isAtEnd ? TAIL : range) },
    { reloadOn: ['sessions:changed', 'capture:changed', 'traffic:sending'], keepPrevious: true },
  )
  // The engine searches in time slices, one for each request, so poll until it has finished.
  const askAgain = useEffectEvent(reload)
  useEffect(() => {
    if (page?.searched !== undefined) askAgain()
  }, [page])
  const matching = page?.matching ?? 0
  const offset = args?.fromEnd ? matching - (page?.rows.length ?? 0) : (args?.offset ?? 0)
  const onRangeChange = useCallback(
    (first: number, last: number) => {
      moveWindow(first, last)
      setAtEnd(last >= matching - 1)
      setFirstNearby(Math.floor(first / NEARBY_STEP) * NEARBY_STEP)
      setLastNearby(Math.ceil(last / NEARBY_STEP) * NEARBY_STEP)
    },
    [moveWindow, matching],
  )
  return {
    page,
    shownView: args && { sessionId: args.sessionId, filter: args.filter, sort: args.sort, hide: args.hide },
    nearby: page?.rows.filter((_row, at) => offset + at >= firstNearby && offset + at <= lastNearby) ?? [],
    error,
    reload,
    onRangeChange,
    rowAt: (index) => page?.rows[index - offset],
    indexOf(seq) {
      const at = page?.rows.findIndex((row) => row.seq === seq) ?? -1
      return at < 0 ? undefined : offset + at
    },
  }
}
