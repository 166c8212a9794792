import type { CaptureInfo } from '../../shared/calls/capture'
import { call } from '../engine/client'
import { openSession } from '../sessions/store'

/** Shows the start dialog, then records into `sessionId` or a new session. */
export async function startCapture(sessionId?: string): Promise<void> {
  await (await import('./start-dialog')).showStartDialog(sessionId)
}

export function pauseCapture(sessionId: string, isPaused: boolean): Promise<void> {
  return call('capture:pause', { sessionId, isPaused })
}

export function stopCapture(sessionId: string): Promise<void> {
  return call('capture:stop', { sessionId })
}

export async function showSetup(capture: CaptureInfo): Promise<void> {
  await (await import('./client-setup')).showSetupDialog(capture)
}

export function showFailures(sessionId: string): void {
  openSession(sessionId, 'traffic', { filter: 'is:failed' })
}
