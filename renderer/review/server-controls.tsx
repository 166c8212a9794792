import { Play, Server } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { ServerKind, SpecServer } from '../../shared/calls/review'
import type { SessionInfo } from '../../shared/calls/sessions'
import { openLink } from '../engine/client'
import { Button } from '../ui/button'
import { CopyButton } from '../ui/copy-button'
import { Banner } from '../ui/feedback'
import { attempt } from '../ui/toasts'
import { startMock, stopServer, useServers } from './servers'

const NAMES: Record<ServerKind, string> = { mock: 'Mock', swagger: 'Swagger UI', redoc: 'Redoc' }

function useServersOf({ id }: SessionInfo): SpecServer[] {
  return useServers(({ servers }) => servers).filter(({ sessionId }) => sessionId === id)
}

export function MockButton({ session }: { session: SessionInfo }): ReactNode {
  const isRunning = useServersOf(session).some(({ kind }) => kind === 'mock')
  const [isStarting, setStarting] = useState(false)
  const toggle = (): Promise<void> => {
    if (isRunning) return stopServer(session.id, 'mock')
    setStarting(true)
    return startMock(session.id).finally(() => setStarting(false))
  }
  return (
    <Button
      icon={isRunning ? Server : Play}
      busy={isStarting}
      aria-pressed={isRunning}
      title={isRunning ? 'Stop the mock server' : 'Answer requests from this spec, on this computer'}
      onClick={() => attempt(toggle)}
    >
      Mock
    </Button>
  )
}

export function ServerBadge({ session }: { session: SessionInfo }): ReactNode {
  const names = useServersOf(session).map(({ kind }) => NAMES[kind])
  return (
    names.length > 0 && <Server className="muted" role="img" aria-label={`Serving: ${names.join(', ')}`} />
  )
}

export function ServerBanners({ session }: { session: SessionInfo }): ReactNode {
  return useServersOf(session).map((server) => <ServerBanner key={server.kind} server={server} />)
}

function ServerBanner({
  server: { sessionId, kind, url, problem, lastRequest },
}: {
  server: SpecServer
}): ReactNode {
  const actions = (
    <>
      <CopyButton text={url} label="Copy the address" />
      {kind !== 'mock' && (
        <Button size="small" onClick={() => attempt(() => openLink(url))}>
          Open
        </Button>
      )}
      <Button
        size="small"
        aria-label={`Stop ${NAMES[kind]}`}
        onClick={() => attempt(() => stopServer(sessionId, kind))}
      >
        Stop
      </Button>
    </>
  )
  return (
    <Banner tone={problem ? 'warning' : 'info'} actions={actions}>
      <div className="row">
        <span>{NAMES[kind]} at</span>
        <strong>{url}</strong>
        {problem ? (
          <span className="truncate grow" title={problem}>
            Serving the last readable text. {problem}
          </span>
        ) : lastRequest ? (
          <span className="truncate grow muted" title={lastRequest.warning}>
            Answered {lastRequest.method} {lastRequest.path} with {lastRequest.status}. {lastRequest.warning}
          </span>
        ) : (
          <span className="truncate grow muted">It follows your edits to the spec.</span>
        )}
      </div>
    </Banner>
  )
}
