import type { CaptureInfo, Remedy } from '../../shared/calls/capture'
import { call } from '../engine/client'
import { pickPaths } from '../engine/files'
import { openSession } from '../sessions/store'

/** Shows the start dialog, then records into `sessionId` or a new session. */
export async function startCapture(sessionId?: string): Promise<void> {
  await (await import('./start-dialog')).showStartDialog(sessionId)
}

/** The same dialog for a capture that is running, which starts again where other devices can reach it. */
export async function openToNetwork({ sessionId, url }: CaptureInfo): Promise<void> {
  await (
    await import('./start-dialog')
  ).showStartDialog(sessionId, { isOnNetwork: true, port: new URL(url).port })
}

/** Gives the path of a lasting copy, or nothing if the user cancels. */
export async function chooseAuthority(): Promise<string | undefined> {
  const [file] = await pickPaths({ what: 'file', title: 'Choose a certificate authority' })
  return file && call('capture:keepAuthority', { file })
}

export function applyRemedy(sessionId: string, remedy: Remedy): Promise<void> {
  return call('capture:remedy', { sessionId, remedy })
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
