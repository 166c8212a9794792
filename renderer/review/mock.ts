import { create } from 'zustand'
import { toWharfError, type WharfError } from '../../shared/errors'
import type { MockSettings } from '../../shared/mock'
import { call, finished } from '../engine/client'
import { openSession } from '../sessions/store'
import { mockOf, stopServer, useServers } from './servers'

/** What a session's mock starts with, and how its start goes. */
interface MockSetup {
  settings: MockSettings
  starting?: 'mock' | 'replay'
  jobId?: string
  /** Why the replay did not start. */
  error?: WharfError
}

const NO_SETUP: MockSetup = { settings: {} }
const useSetups = create<Record<string, MockSetup>>(() => ({}))

export function useMockSetup(sessionId: string): MockSetup {
  return useSetups((setups) => setups[sessionId] ?? NO_SETUP)
}

function setupOf(sessionId: string): MockSetup {
  return useSetups.getState()[sessionId] ?? NO_SETUP
}

function change(sessionId: string, changes: Partial<MockSetup>): void {
  useSetups.setState({ [sessionId]: { ...setupOf(sessionId), ...changes } })
}

export async function startMock(sessionId: string): Promise<void> {
  if (setupOf(sessionId).starting) return
  change(sessionId, { starting: 'mock', error: undefined })
  try {
    if (mockOf(useServers.getState().servers, sessionId)?.replay) await stopServer(sessionId, 'mock')
    await call('review:startServer', { sessionId, kind: 'mock' })
    await call('review:configureMock', { sessionId, ...setupOf(sessionId).settings })
  } finally {
    change(sessionId, { starting: undefined })
  }
}

/** The Server tab shows how it goes. */
export async function startReplay(sessionId: string): Promise<void> {
  openSession(sessionId, 'server')
  if (setupOf(sessionId).starting) return
  change(sessionId, { starting: 'replay', error: undefined })
  try {
    const job = call('review:replay', { sessionId, ...setupOf(sessionId).settings })
    change(sessionId, { jobId: (await job).jobId })
    await finished(job)
  } catch (thrown) {
    const error = toWharfError(thrown)
    if (error.kind !== 'cancelled') change(sessionId, { error })
  }
  change(sessionId, { starting: undefined, jobId: undefined })
}

/** A running mock takes them at once, and may refuse them. */
export async function configureMock(sessionId: string, settings: MockSettings): Promise<void> {
  const before = setupOf(sessionId).settings
  change(sessionId, { settings })
  if (!mockOf(useServers.getState().servers, sessionId)) return
  await call('review:configureMock', { sessionId, ...settings }).catch((thrown: unknown) => {
    change(sessionId, { settings: before })
    throw thrown
  })
}
