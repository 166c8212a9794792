import { create } from 'zustand'
import type { SessionInfo } from '../../shared/calls/sessions'
import { navigate, useRoute } from '../app/navigation'
import { call, onEvent } from '../engine/client'
import { onEngineBack } from '../engine/status'
import { oneAtATime } from '../engine/use-call'

/** What a tab is asked to show when another one links to it. */
export interface Focus {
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
  link?: { sessionId: string; tab: string; focus: Focus }
}

export const useSessions = create<SessionsState>(() => ({}))

export async function loadSessions(): Promise<void> {
  useSessions.setState({ sessions: await call('sessions:list') })
}

export function watchSessions(): void {
  // The window's banner already tells of an engine that does not answer.
  const reload = oneAtATime(() => loadSessions().catch(() => {}))
  onEvent('sessions:changed', reload)
  onEngineBack(reload)
  // The command line may have made or deleted one meanwhile.
  window.addEventListener('focus', reload)
  reload()
}

export function openSession(sessionId: string, tab?: string, focus?: Focus): void {
  const { route } = useRoute.getState()
  useSessions.setState({ link: tab && focus ? { sessionId, tab, focus } : undefined })
  navigate({
    screen: 'session',
    id: sessionId,
    tab: tab ?? (route.screen === 'session' ? route.tab : undefined),
  })
}

/** The latest request to this tab. Each request is a new object, so it can drive an effect. */
export function useFocus(sessionId: string, tab: string): Focus | undefined {
  return useSessions(({ link }) =>
    link?.sessionId === sessionId && link.tab === tab ? link.focus : undefined,
  )
}

/** The session on screen, if there is one. */
export function currentSession(): SessionInfo | undefined {
  const { screen, id } = useRoute.getState().route
  return screen === 'session'
    ? useSessions.getState().sessions?.find((session) => session.id === id)
    : undefined
}
