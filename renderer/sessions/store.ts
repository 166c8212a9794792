import { create } from 'zustand'
import type { SessionInfo } from '../../shared/calls/sessions'
import { navigate, useNavigation } from '../app/navigation'
import { call, onEvent } from '../engine/client'
import { onEngineBack } from '../engine/status'
import { coalesce } from '../engine/use-call'

/** What a tab is asked to show when another one links to it. */
export interface LinkTarget {
  seq?: number
  /** Replaces the traffic list's filter. */
  filter?: string
  endpointId?: string
  operation?: { method: string; path: string }
  /** A place in the description, as the keys that lead to it. */
  specPath?: string[]
}

interface SessionsState {
  /** Absent until the first answer. */
  sessions?: SessionInfo[]
  link?: { sessionId: string; tab: string; target: LinkTarget }
}

export const useSessions = create<SessionsState>(() => ({}))

export async function loadSessions(): Promise<void> {
  useSessions.setState({ sessions: await call('sessions:list') })
}

export function watchSessions(): void {
  // Errors are ignored: the window shows a banner when the engine is down.
  const reload = coalesce(() => loadSessions().catch(() => {}))
  onEvent('sessions:changed', reload)
  onEngineBack(reload)
  // The command line may have made or deleted one meanwhile.
  window.addEventListener('focus', reload)
  reload()
}

export function openSession(sessionId: string, tab?: string, target?: LinkTarget): void {
  const { address } = useNavigation.getState()
  useSessions.setState({ link: tab && target ? { sessionId, tab, target } : undefined })
  navigate({
    screen: 'session',
    id: sessionId,
    tab: tab ?? (address.screen === 'session' ? address.tab : undefined),
  })
}

/** The latest request to this tab. Each request is a new object, so it can drive an effect. */
export function useLinkTarget(sessionId: string, tab: string): LinkTarget | undefined {
  return useSessions(({ link }) =>
    link?.sessionId === sessionId && link.tab === tab ? link.target : undefined,
  )
}

/** The session on screen, if there is one. */
export function currentSession(): SessionInfo | undefined {
  const { screen, id } = useNavigation.getState().address
  return screen === 'session'
    ? useSessions.getState().sessions?.find((session) => session.id === id)
    : undefined
}
