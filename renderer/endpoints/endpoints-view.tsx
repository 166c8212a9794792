import { Route } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { EndpointInfo, EndpointList as List } from '../../shared/calls/endpoints'
import type { SessionInfo } from '../../shared/calls/sessions'
import { useCall } from '../engine/use-call'
import { useLinkTarget, type LinkTarget } from '../sessions/store'
import { EmptyState, ErrorState, Loading } from '../ui/feedback'
import { Split } from '../ui/split'
import { EndpointDetail } from './endpoint-detail'
import { EndpointList } from './endpoint-list'
import { CorrectionsMenu, SourcesMenu } from './list-menus'
import { Overview } from './overview'
import { matchingEndpoints } from './tree-nodes'
import './endpoints.css'

interface Selection {
  id: string
  /** The index of a segment that the user came to settle. */
  segment?: number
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
  if (data.endpoints.length > 0)
    return (
      <Endpoints sessionId={sessionId} list={data} isBehind={data.storedExchanges < session.exchangeCount} />
    )
  const hasTraffic = data.hosts.length + data.noise.length > 0
  return (
    <EmptyState
      icon={Route}
      title={hasTraffic ? 'No API in this traffic' : 'No endpoints yet'}
      actions={
        hasTraffic && (
          <>
            <SourcesMenu sessionId={sessionId} list={data} />
            {data.corrections.length > 0 && <CorrectionsMenu sessionId={sessionId} list={data} />}
          </>
        )
      }
    >
      {hasTraffic ? data.warnings.join(' ') : 'They appear here as soon as the session has API calls in it.'}
    </EmptyState>
  )
}

function Endpoints({
  sessionId,
  list,
  isBehind,
}: {
  sessionId: string
  list: List
  isBehind: boolean
}): ReactNode {
  const [selection, setSelection] = useState<Selection>()
  const [filter, setFilter] = useState('')
  const focus = useLinkTarget(sessionId, 'endpoints')
  const [followed, setFollowed] = useState<LinkTarget>()
  if (focus !== followed) {
    setFollowed(focus)
    const linked = focus && list.endpoints.find((endpoint) => isLinked(endpoint, focus))
    if (linked) setSelection({ id: linked.id })
    if (linked && matchingEndpoints([linked], filter).length === 0) setFilter('')
  }

  const request = selection?.request
  const successor = useCall('endpoints:find', request ? { sessionId, ...request } : null, {
    reloadOn: ['endpoints:changed'],
    keepPrevious: true,
  })
  const active = list.endpoints.find(({ id }) => id === selection?.id) ?? successor.data ?? undefined
  return (
    <Split id="endpoints" size="52%" min={[340, 340]}>
      <EndpointList
        sessionId={sessionId}
        list={list}
        isBehind={isBehind}
        filter={filter}
        onFilter={setFilter}
        active={active}
        onActivate={(id) => setSelection(id === undefined ? undefined : { id })}
      />
      {active ? (
        <EndpointDetail
          sessionId={sessionId}
          endpoint={active}
          soughtSegment={selection?.segment}
          isSuccessor={request !== undefined}
          onClose={() => setSelection(undefined)}
          onCorrecting={(path) => setSelection({ id: active.id, request: { method: active.method, path } })}
        />
      ) : (
        <Overview
          sessionId={sessionId}
          list={list}
          onChoose={(id, segment) => setSelection({ id, segment })}
          onFilter={setFilter}
        />
      )}
    </Split>
  )
}

function isLinked({ id, method, path }: EndpointInfo, { endpointId, operation }: LinkTarget): boolean {
  return id === endpointId || (method === operation?.method.toUpperCase() && path === operation.path)
}
