import { create } from 'zustand'
import type { ResultOf } from '../../shared/contract'
import { call, callDesktop, isDesktop, onEvent } from '../engine/client'
import { onEngineBack } from '../engine/status'
import { coalesce } from '../engine/use-call'
import { useCaptures } from '../capture/store'

export type Paused = ResultOf<'rules:paused'>[number]

/** The exchanges that wait for the user, in all sessions. */
export const usePaused = create<{ paused: Paused[] }>(() => ({ paused: [] }))

export const reloadPaused: () => void = coalesce(async () => {
  // The window shows a banner when the engine is down, and then nothing is paused any more.
  const paused = await call('rules:paused').catch(() => [])
  const before = usePaused.getState().paused
  if (JSON.stringify(paused) === JSON.stringify(before)) return
  usePaused.setState({ paused })
  const [first] = paused
  if (first && before.length === 0 && isDesktop)
    void callDesktop('desktop:notify', {
      title: `A ${first.side} is paused`,
      body: `${first.method} ${first.address}`,
    })
})

export function watchPaused(): void {
  onEvent('capture:changed', reloadPaused)
  onEngineBack(reloadPaused)
  // A page that is loaded again finds its captures still running.
  const stop = useCaptures.subscribe(({ captures }) => {
    stop()
    if (captures.length > 0) reloadPaused()
  })
}
