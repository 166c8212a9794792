import { Ban, EyeOff, Inbox, Pause, SearchX } from 'lucide-react'
import type { ReactNode } from 'react'
import type { TrafficPage } from '../../shared/calls/traffic'
import { plural } from '../../shared/format'
import { pauseCapture } from '../capture/actions'
import { useCapture } from '../capture/store'
import { WaitingForTraffic } from '../capture/waiting'
import { chooseAndOpenFiles } from '../imports/open-files'
import { openSession } from '../sessions/store'
import { Button } from '../ui/button'
import { EmptyState, Loading } from '../ui/feedback'
import { attempt } from '../ui/toasts'
import { EMPTY_FILTER } from './filter/filter-state'
import { setFilter, updateList } from './store'
import { NOISE_HINT } from './use-hidden-noise'

/** Says why there are no rows. */
export function EmptyList({ sessionId, page }: { sessionId: string; page: TrafficPage }): ReactNode {
  const capture = useCapture(sessionId)
  if (page.searched !== undefined) return <Loading label="Searching…" />
  if (page.hidden) {
    return (
      <EmptyState
        icon={EyeOff}
        title={page.hidden === page.total ? 'No API calls' : 'No API call matches'}
        actions={
          <Button onClick={() => updateList(sessionId, { hidesNoise: false })}>
            Show {plural(page.hidden, 'hidden exchange')}
          </Button>
        }
      >
        {NOISE_HINT}
      </EmptyState>
    )
  }
  if (page.total > 0) {
    return (
      <EmptyState
        icon={SearchX}
        title="No exchange matches"
        actions={<Button onClick={() => setFilter(sessionId, EMPTY_FILTER)}>Clear the filter</Button>}
      >
        Plain words are looked for in the method, status, address and type. Use body: to search inside bodies.
      </EmptyState>
    )
  }
  if (capture?.status === 'paused') {
    return (
      <EmptyState
        icon={Pause}
        title="Recording is paused"
        actions={
          <Button onClick={() => attempt(() => pauseCapture(sessionId, false))}>Resume recording</Button>
        }
      >
        Traffic still passes through the proxy, but is not recorded.
      </EmptyState>
    )
  }
  if (capture?.status === 'active') return <WaitingForTraffic capture={capture} />
  if (page.cleared)
    return (
      <EmptyState icon={Ban} title="The list is cleared">
        The exchanges are still in the session and its spec.
      </EmptyState>
    )
  if (capture?.unstored) {
    return (
      <EmptyState
        icon={EyeOff}
        title="Only the schema was kept"
        actions={<Button onClick={() => openSession(sessionId, 'endpoints')}>Show the endpoints</Button>}
      >
        This capture learnt from {plural(capture.unstored, 'exchange')} without storing any. To inspect them
        later, record with “Keep exchanges”.
      </EmptyState>
    )
  }
  return (
    <EmptyState
      icon={Inbox}
      title="No traffic yet"
      actions={<Button onClick={() => attempt(() => chooseAndOpenFiles(sessionId))}>Add files…</Button>}
    >
      Record some, or add a file to this session.
    </EmptyState>
  )
}
