import { History, Play, Server } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ServerKind, SpecServer } from '../../shared/calls/review'
import type { SessionInfo } from '../../shared/calls/sessions'
import { plural } from '../../shared/format'
import { openLink } from '../engine/client'
import { Button } from '../ui/button'
import { CopyButton } from '../ui/copy-button'
import { Banner } from '../ui/feedback'
import { attempt } from '../ui/toasts'
import { startMock, startReplay, useMockSetup } from './mock'
import { mockOf, stopServer, useServers } from './servers'

const NAMES: Record<ServerKind, string> = { mock: 'Mock', swagger: 'Swagger UI', redoc: 'Redoc' }

function nameOf({ kind, replay }: SpecServer): string {
  return replay ? 'Replay' : NAMES[kind]
}

function useServersOf({ id }: SessionInfo): SpecServer[] {
  return useServers(({ servers }) => servers).filter(({ sessionId }) => sessionId === id)
}

/** A session has one mock, which answers from its spec or replays its traffic. */
export function MockButtons({ session: { id } }: { session: SessionInfo }): ReactNode {
  const mock = useServers(({ servers }) => mockOf(servers, id))
  const { starting } = useMockSetup(id)
  const [isMocking, isReplaying] = [mock !== undefined && !mock.replay, mock?.replay !== undefined]
  return (
    <>
      <Button
        icon={isMocking ? Server : Play}
        busy={starting === 'mock'}
        aria-pressed={isMocking}
        title={isMocking ? 'Stop the mock server' : 'Answer requests from this spec, on this computer'}
        onClick={() => attempt(() => (isMocking ? stopServer(id, 'mock') : startMock(id)))}
      >
        Mock
      </Button>
      <Button
        icon={History}
        busy={starting === 'replay'}
        aria-pressed={isReplaying}
        title={isReplaying ? 'Stop the replay' : 'Answer requests from this traffic, on this computer'}
        onClick={() => attempt(() => (isReplaying ? stopServer(id, 'mock') : startReplay(id)))}
      >
        Replay
      </Button>
    </>
  )
}

export function ServerBadge({ session }: { session: SessionInfo }): ReactNode {
  const names = useServersOf(session).map(nameOf)
  return (
    names.length > 0 && <Server className="muted" role="img" aria-label={`Serving: ${names.join(', ')}`} />
  )
}

export function ServerBanners({ session }: { session: SessionInfo }): ReactNode {
  return useServersOf(session).map((server) => <ServerBanner key={server.kind} server={server} />)
}

function ServerBanner({ server }: { server: SpecServer }): ReactNode {
  const { sessionId, kind, url, problem, lastRequest, replay } = server
  const actions = (
    <>
      <CopyButton text={url} label="Copy the address" />
      {(kind !== 'mock' || replay) && (
        <Button size="small" onClick={() => attempt(() => openLink(url))}>
          Open
        </Button>
      )}
      <Button
        size="small"
        aria-label={`Stop ${nameOf(server)}`}
        onClick={() => attempt(() => stopServer(sessionId, kind))}
      >
        Stop
      </Button>
    </>
  )
  return (
    <Banner tone={problem ? 'warning' : 'info'} actions={actions}>
      <div className="row">
        <span>{nameOf(server)} at</span>
        <strong>{url}</strong>
        {problem ? (
          <span className="truncate grow" title={problem}>
            {replay ? 'The spec cannot be read.' : 'Serving the last readable text.'} {problem}
          </span>
        ) : lastRequest ? (
          <span className="truncate grow muted" title={lastRequest.reason}>
            Answered {lastRequest.method} {lastRequest.path} with {lastRequest.status}. {lastRequest.warning}
          </span>
        ) : (
          <span className="truncate grow muted">
            {replay
              ? `It answers from ${plural(replay.exchanges, 'recorded exchange')}.`
              : 'It follows your edits to the spec.'}
          </span>
        )}
      </div>
    </Banner>
  )
}
