import { MousePointerClick, Route } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { EndpointInfo, EndpointList as List } from '../../shared/calls/endpoints'
import type { SessionInfo } from '../../shared/calls/sessions'
import { useCall } from '../engine/use-call'
import { useLinkTarget, type LinkTarget } from '../sessions/store'
import { EmptyState, ErrorState, Loading } from '../ui/feedback'
import { Split } from '../ui/split'
import { EndpointDetail } from './endpoint-detail'
import { EndpointList } from './endpoint-list'
import { SourcesMenu } from './list-menus'
import './endpoints.css'

interface Selection {
  id: string
  /** A request of the endpoint, by which it is found again once a correction has changed its template. */
  request?: { method: string; path: string }
}

export function EndpointsView({ session }: { session: SessionInfo }): ReactNode {
  const sessionId = session.id
  const { data, error, reload } = useCall(
    'endpoints:list',
    { sessionId },
    // The project file may have been edited meanwhile.
    { reloadOn: ['endpoints:changed'], reloadOnFocus: true },
  )
  if (error)
    return <ErrorState title="The endpoints could not be worked out" error={error} onRetry={reload} />
  if (!data) return <Loading label="Working out the endpoints…" />
  if (data.endpoints.length > 0) return <Endpoints sessionId={sessionId} list={data} />
  const hasTraffic = data.hosts.length + data.noise.length > 0
  return (
    <EmptyState
      icon={Route}
      title={hasTraffic ? 'No API in this traffic' : 'No endpoints yet'}
      actions={hasTraffic && <SourcesMenu sessionId={sessionId} list={data} />}
    >
      {hasTraffic ? data.warnings.join(' ') : 'They appear here as soon as the session has API calls in it.'}
    </EmptyState>
  )
}

function Endpoints({ sessionId, list }: { sessionId: string; list: List }): ReactNode {
  const [selection, setSelection] = useState<Selection>()
  const focus = useLinkTarget(sessionId, 'endpoints')
  const [followed, setFollowed] = useState<LinkTarget>()
  if (focus !== followed) {
    setFollowed(focus)
    const linked = focus && list.endpoints.find((endpoint) => isLinked(endpoint, focus))
    if (linked) setSelection({ id: linked.id })
  }

  const request = selection?.request
  const successor = useCall('endpoints:find', request ? { sessionId, ...request } : null, {
    reloadOn: ['endpoints:changed'],
    keepPrevious: true,
  })
  const active = list.endpoints.find(({ id }) => id === selection?.id) ?? successor.data ?? undefined
  return (
    <Split id="endpoints" size="56%" min={[340, 340]}>
      <EndpointList
        sessionId={sessionId}
        list={list}
        activeId={active?.id}
        onActivate={(id) => setSelection({ id })}
      />
      {active ? (
        <EndpointDetail
          sessionId={sessionId}
          endpoint={active}
          onCorrecting={(path) => setSelection({ id: active.id, request: { method: active.method, path } })}
        />
      ) : (
        <EmptyState icon={MousePointerClick} title="Choose an endpoint">
          See why its path is what it is, its exchanges, and its place in the spec.
        </EmptyState>
      )}
    </Split>
  )
}

function isLinked({ id, method, path }: EndpointInfo, { endpointId, operation }: LinkTarget): boolean {
  return id === endpointId || (method === operation?.method.toUpperCase() && path === operation.path)
}
