import { create } from 'zustand'
import type { CaptureInfo } from '../../shared/calls/capture'
import { call, onEvent } from '../engine/client'
import { onEngineBack } from '../engine/status'
import { coalesce } from '../engine/use-call'

/** The captures of this window and of the command line, newest first. */
export const useCaptures = create<{ captures: CaptureInfo[] }>(() => ({ captures: [] }))

export async function loadCaptures(): Promise<void> {
  useCaptures.setState({ captures: await call('capture:list') })
}

export function watchCaptures(): void {
  // Errors are ignored: the window shows a banner when the engine is down.
  const reload = coalesce(() => loadCaptures().catch(() => {}))
  onEvent('capture:changed', reload)
  onEngineBack(reload)
  reload()
}

export function captureOf(sessionId: string | undefined): CaptureInfo | undefined {
  return useCaptures.getState().captures.find((capture) => capture.sessionId === sessionId)
}

export function useCapture(sessionId: string): CaptureInfo | undefined {
  return useCaptures(({ captures }) => captures.find((capture) => capture.sessionId === sessionId))
}
