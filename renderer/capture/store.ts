import { create } from 'zustand'
import type { CaptureInfo } from '../../shared/calls/capture'
import { describeLimit, isLive } from '../../shared/captures'
import { call, onEvent } from '../engine/client'
import { onEngineBack } from '../engine/status'
import { coalesce } from '../engine/use-call'
import { currentSession, openSession } from '../sessions/store'
import { notify } from '../ui/toasts'

/** The captures of this window and of the command line, newest first. */
export const useCaptures = create<{ captures: CaptureInfo[] }>(() => ({ captures: [] }))

export async function loadCaptures(): Promise<void> {
  const captures = await call('capture:list')
  const wereLive = useCaptures.getState().captures.filter(isLive)
  useCaptures.setState({ captures })
  for (const was of wereLive) announceStop(was, captureOf(was.sessionId))
}

/** A proxy that stops unasked leaves its clients without a connection, so the user is told wherever they are. */
function announceStop({ sessionId, url }: CaptureInfo, capture: CaptureInfo | undefined): void {
  if (!capture)
    notify('Recording stopped', {
      tone: 'info',
      message: `The proxy at ${url} has stopped, because its session was deleted.`,
    })
  // The session's own screen has a banner for it.
  else if (
    capture.reachedLimit &&
    !isLive(capture) &&
    !(currentSession()?.id === sessionId && document.hasFocus())
  )
    notify('Recording stopped', {
      tone: 'info',
      message: describeLimit(capture),
      action: { label: 'Show', run: () => openSession(sessionId) },
    })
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
