import { OctagonPause } from 'lucide-react'
import { useEffect, useState, type ReactNode } from 'react'
import type { SessionInfo } from '../../shared/calls/sessions'
import { formatCount, plural } from '../../shared/format'
import { useNavigation } from '../app/navigation'
import { openSession } from '../sessions/store'
import { Badge, Method } from '../ui/badges'
import { Button } from '../ui/button'
import { attempt } from '../ui/toasts'
import { editPaused, resume } from './actions'
import './rules.css'
import { usePaused, type Paused } from './store'

function usePausedIn(sessionId: string): Paused[] {
  return usePaused(({ paused }) => paused).filter((each) => each.sessionId === sessionId)
}

/** Above every tab of a session, for as long as a client is kept waiting. */
export function PausedBar({ session }: { session: SessionInfo }): ReactNode {
  const paused = usePausedIn(session.id)
  if (paused.length === 0) return null
  const decideAll = (action: 'continue' | 'abort') => (): void =>
    attempt(() => Promise.all(paused.map((each) => resume(each, { action }))))
  return (
    <section className="paused-bar" data-tone="warning" aria-label="Paused exchanges">
      <header className="row">
        <OctagonPause className="toned" />
        <strong className="grow" role="alert">
          {plural(paused.length, 'exchange is', 'exchanges are')} paused, and waiting for you
        </strong>
        {paused.length > 1 && (
          <>
            <Button size="small" onClick={decideAll('continue')}>
              Continue all
            </Button>
            <Button size="small" onClick={decideAll('abort')}>
              Abort all
            </Button>
          </>
        )}
      </header>
      <ul>
        {paused.map((each) => (
          <PausedRow key={each.id} paused={each} />
        ))}
      </ul>
    </section>
  )
}

function PausedRow({ paused }: { paused: Paused }): ReactNode {
  const { side, method, address, rule, since } = paused
  return (
    <li className="row">
      <span className="paused-side">{side === 'request' ? 'Request' : 'Response'}</span>
      <Method method={method} />
      <span className="grow truncate mono" title={`${address}\nPaused by “${rule}”`}>
        {address}
      </span>
      <Waited since={since} />
      <Button size="small" variant="primary" onClick={() => attempt(() => editPaused(paused))}>
        Edit…
      </Button>
      <Button size="small" onClick={() => attempt(() => resume(paused, { action: 'continue' }))}>
        Continue
      </Button>
      <Button size="small" onClick={() => attempt(() => resume(paused, { action: 'abort' }))}>
        Abort
      </Button>
    </li>
  )
}

function Waited({ since }: { since: number }): ReactNode {
  const [now, setNow] = useState(Date.now)
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000)
    return () => clearInterval(timer)
  }, [])
  const seconds = Math.max(0, Math.floor((now - since) / 1000))
  return (
    <span className="hint numeric">{seconds < 120 ? `${seconds} s` : `${Math.floor(seconds / 60)} min`}</span>
  )
}

export function PausedBadge({ session }: { session: SessionInfo }): ReactNode {
  const { length } = usePausedIn(session.id)
  return length > 0 && <Badge tone="warning">{formatCount(length)} paused</Badge>
}

/** For those whose session is not on screen. */
export function PausedStatus(): ReactNode {
  const shownId = useNavigation(({ address }) => (address.screen === 'session' ? address.id : undefined))
  const elsewhere = usePaused(({ paused }) => paused).filter(({ sessionId }) => sessionId !== shownId)
  if (elsewhere.length === 0) return null
  return (
    <button
      type="button"
      className="paused-status row"
      data-tone="warning"
      onClick={() => openSession(elsewhere[0]!.sessionId)}
    >
      <OctagonPause />
      <span role="alert">{plural(elsewhere.length, 'exchange is', 'exchanges are')} paused</span>
    </button>
  )
}
