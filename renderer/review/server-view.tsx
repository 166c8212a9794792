import { FileX, History, RotateCcw, Server } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { SpecServer } from '../../shared/calls/review'
import type { SessionInfo } from '../../shared/calls/sessions'
import { toWharfError } from '../../shared/errors'
import { missingBodiesNote, type MockSettings } from '../../shared/mock'
import { call } from '../engine/client'
import { cancelJob, useEngine } from '../engine/status'
import { Button } from '../ui/button'
import { Banner, EmptyState, ErrorState, ProgressBar } from '../ui/feedback'
import { Choice, SearchField } from '../ui/fields'
import { attempt } from '../ui/toasts'
import { configureMock, startMock, startReplay, useMockSetup } from './mock'
import { MockLog } from './mock-log'
import './review.css'
import { mockOf, useServers } from './servers'

/** A session's mock or replay: its settings, and the log of its answers. */
export function ServerView({ session }: { session: SessionInfo }): ReactNode {
  const sessionId = session.id
  const mock = useServers(({ servers }) => mockOf(servers, sessionId))
  const setup = useMockSetup(sessionId)
  const settings = mock?.settings ?? setup.settings
  const [fallback, setFallback] = useState(settings.fallback ?? '')
  const [fault, setFault] = useState<string>()
  const [filter, setFilter] = useState('')
  const apply = (changes: MockSettings): Promise<unknown> =>
    configureMock(sessionId, { ...settings, ...changes }).then(
      () => 'fallback' in changes && setFault(undefined),
      (thrown) => setFault(toWharfError(thrown).message),
    )
  const applyFallback = (): void => void apply({ fallback: fallback.trim() || undefined })

  return (
    <div className="pane">
      <div className="toolbar mock-toolbar">
        <label className="muted" htmlFor="mock-fallback">
          Fallback
        </label>
        <input
          id="mock-fallback"
          className="input"
          placeholder="Such as http://localhost:3000"
          title="A server for the requests that were never recorded. It gets writes too."
          spellCheck={false}
          autoComplete="off"
          aria-invalid={fault !== undefined}
          value={fallback}
          onChange={({ target }) => setFallback(target.value)}
          onKeyDown={({ key }) => key === 'Enter' && applyFallback()}
          onBlur={applyFallback}
        />
        <Choice
          label="Validate requests"
          title="Refuse requests that break the spec"
          checked={settings.validate ?? false}
          onChange={(validate) => void apply({ validate })}
        />
        {mock && <SearchField label="Filter" value={filter} onChange={setFilter} />}
        {mock?.replay && (
          <Button
            icon={RotateCcw}
            title="Go back to the start of the recording, and clear the log"
            onClick={() => attempt(() => call('review:restartReplay', { sessionId }))}
          >
            Start over
          </Button>
        )}
      </div>
      {fault && <Banner tone="danger">{fault}</Banner>}
      {mock?.replay && <ReplayNotes session={session} replay={mock.replay} />}
      {mock ? <MockLog mock={mock} filter={filter} /> : <NotRunning session={session} />}
    </div>
  )
}

function ReplayNotes({
  session,
  replay,
}: {
  session: SessionInfo
  replay: NonNullable<SpecServer['replay']>
}): ReactNode {
  const again = (
    <Button size="small" onClick={() => void startReplay(session.id)}>
      Load it again
    </Button>
  )
  return (
    <>
      {replay.withoutBody > 0 && <Banner tone="warning">{missingBodiesNote(replay)}</Banner>}
      {replay.stored !== session.exchangeCount && (
        <Banner tone="info" actions={again}>
          The traffic has changed since the replay began.
        </Banner>
      )}
    </>
  )
}

function NotRunning({ session: { id, exchangeCount } }: { session: SessionInfo }): ReactNode {
  const { starting, jobId, error } = useMockSetup(id)
  const progress = useEngine(({ jobs }) => jobs.find((job) => job.id === jobId)?.progress)
  const mockButton = (
    <Button busy={starting === 'mock'} onClick={() => attempt(() => startMock(id))}>
      Mock the spec
    </Button>
  )
  if (starting === 'replay')
    return (
      <div className="empty-state mock-starting" role="status">
        <h2>Preparing the replay</h2>
        <ProgressBar label="Exchanges read" progress={progress} />
        <p>{progress?.detail ? `Read ${progress.detail}` : 'Reading the spec…'}</p>
        <Button onClick={() => jobId && attempt(() => cancelJob(jobId))}>Cancel</Button>
      </div>
    )
  if (exchangeCount === 0)
    return (
      <EmptyState icon={FileX} title="No responses to replay" actions={mockButton}>
        This session stores no exchanges. A schema-only capture keeps shapes and no bodies: record with bodies
        kept to replay it.
      </EmptyState>
    )
  if (error)
    return <ErrorState title="The replay did not start" error={error} onRetry={() => void startReplay(id)} />
  const replayButton = (
    <Button variant="primary" icon={History} onClick={() => void startReplay(id)}>
      Replay the traffic
    </Button>
  )
  return (
    <EmptyState
      icon={Server}
      title="Stand in for the real server"
      actions={
        <>
          {replayButton}
          {mockButton}
        </>
      }
    >
      A replay answers with the recorded responses, pages and messages. A mock answers from the spec alone.
    </EmptyState>
  )
}
