import { create } from 'zustand'
import type { ImportReport } from '../../shared/calls/imports'

interface SessionImports {
  /** The job ids of the running imports. */
  jobIds: string[]
  /** The report of the last import since the window opened. */
  report?: ImportReport
  isDismissed?: boolean
}

const NONE: SessionImports = { jobIds: [] }

const useImports = create<Record<string, SessionImports>>(() => ({}))

export function useSessionImports(sessionId: string): SessionImports {
  return useImports((sessions) => sessions[sessionId] ?? NONE)
}

export function importsOf(sessionId: string): SessionImports {
  return useImports.getState()[sessionId] ?? NONE
}

export function updateImports(sessionId: string, change: Partial<SessionImports>): void {
  useImports.setState({ [sessionId]: { ...importsOf(sessionId), ...change } })
}
