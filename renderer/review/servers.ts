import { create } from 'zustand'
import type { ServerKind, SpecServer } from '../../shared/calls/review'
import type { DocsViewer } from '../../shared/review'
import { call, onEvent, openLink } from '../engine/client'
import { onEngineBack } from '../engine/status'

export const useServers = create<{ servers: SpecServer[] }>(() => ({ servers: [] }))

export function watchServers(): void {
  // Errors are ignored: the window shows a banner when the engine is down.
  const load = (): void =>
    void call('review:servers').then(
      (servers) => useServers.setState({ servers }),
      () => {},
    )
  onEvent('review:serversChanged', (servers) => useServers.setState({ servers }))
  onEngineBack(load)
  load()
}

export function mockOf(servers: SpecServer[], sessionId: string): SpecServer | undefined {
  return servers.find((server) => server.sessionId === sessionId && server.kind === 'mock')
}

export function stopServer(sessionId: string, kind: ServerKind): Promise<void> {
  return call('review:stopServer', { sessionId, kind })
}

export async function openDocs(sessionId: string, kind: DocsViewer): Promise<void> {
  const { url } = await call('review:startServer', { sessionId, kind })
  await openLink(url)
}
