import { useEffect } from 'react'
import type { Row, Rows, View } from '../../shared/calls/storage'
import type { ErrorData } from '../../shared/errors'
import { call } from '../engine/client'
import { useCall } from '../engine/use-call'
import { useRowWindow, type RowWindow } from '../engine/use-row-window'

export interface Listing extends Omit<Rows, 'rows' | 'error'>, Pick<RowWindow, 'onRangeChange'> {
  error?: Pick<ErrorData, 'kind' | 'message'>
  /** Its rows are still those of another filter or order. */
  isStale: boolean
  rowAt(index: number): Row | undefined
  refresh(): void
}

const NOT_YET: Rows = { rows: [], count: 0, total: 0, isLoading: true, revision: -1, unreadable: 0 }

/** The rows in view of a folder, kept current. Mount it anew for each folder. */
export function useListing(view: View): Listing {
  const { range, onRangeChange } = useRowWindow()
  const loaded = useCall(
    'storage:rows',
    { ...view, ...range },
    { reloadOn: ['storage:listed'], keepPrevious: true },
  )
  const { rows, error, ...rest } = loaded.data ?? NOT_YET
  const { id } = view
  useEffect(() => () => void call('storage:close', { id }).catch(() => {}), [id])
  return {
    ...rest,
    error: loaded.error ?? error,
    isStale: loaded.isStale,
    rowAt: (index) => rows[index - (loaded.args?.offset ?? 0)],
    onRangeChange,
    refresh: () => void call('storage:refresh', { id }).then(loaded.reload, loaded.reload),
  }
}
