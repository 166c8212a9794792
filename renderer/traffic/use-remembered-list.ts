import { useEffect } from 'react'
import { call } from '../engine/client'
import { coalesce } from '../engine/use-call'
import { filterFromText, filterText } from './filter/filter-state'
import { chooseRows, listOf, updateList, useTraffic } from './store'

/** Of a larger selection only the cursor's row is saved, since each key press saves it anew. */
const MOST_SAVED_ROWS = 50_000

/** Brings a session's filter, sort and selection back as they were left, and saves their changes. False until then. */
export function useRememberedList(sessionId: string): boolean {
  const isRestored = useTraffic(({ lists }) => sessionId in lists)
  useEffect(() => (isRestored ? keepSaving(sessionId) : void restore(sessionId)), [sessionId, isRestored])
  return isRestored
}

// Failures are ignored: the list works without its memory, and itself shows why the engine cannot be reached.

async function restore(sessionId: string): Promise<void> {
  const saved = await call('traffic:listState', { sessionId }).catch(() => null)
  if (sessionId in useTraffic.getState().lists) return
  const { filter = '', sort, hidesNoise, selected = [], cursor } = saved ?? {}
  updateList(sessionId, { filter: filterFromText(filter), sort, hidesNoise })
  chooseRows(sessionId, selected, cursor)
}

/** At once, because the engine may be gone by the time that the window closes. */
function keepSaving(sessionId: string): () => void {
  const save = coalesce(async () => {
    const { filter, sort, hidesNoise, chosen } = listOf(sessionId)
    const cursor = chosen.cursor?.key
    const selected =
      chosen.selection.size > MOST_SAVED_ROWS ? (cursor ? [cursor] : []) : [...chosen.selection.keys()]
    const state = { filter: filterText(filter), sort, hidesNoise, selected, cursor }
    await call('traffic:saveListState', { sessionId, state }).catch(() => {})
  })
  return useTraffic.subscribe((now, before) => now.lists[sessionId] !== before.lists[sessionId] && save())
}
