import { Pause, Play, Plug, Square, X } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { CaptureInfo } from '../../shared/calls/capture'
import type { SessionInfo } from '../../shared/calls/sessions'
import { describeLimit, isLive } from '../../shared/captures'
import { formatCount, plural } from '../../shared/format'
import { isLoopback } from '../../shared/hosts'
import { useNavigation } from '../app/navigation'
import { call } from '../engine/client'
import { openSession } from '../sessions/store'
import { Badge } from '../ui/badges'
import { Button, IconButton } from '../ui/button'
import { CopyButton } from '../ui/copy-button'
import { Banner } from '../ui/feedback'
import { attempt } from '../ui/toasts'
import { pauseCapture, showFailures, showSetup, stopCapture } from './actions'
import './capture.css'
import { CertificateBanners } from './certificate-banners'
import { useCapture, useCaptures } from './store'

export function CaptureBanner({ session }: { session: SessionInfo }): ReactNode {
  const capture = useCapture(session.id)
  if (!capture || capture.isDismissed) return null
  const troubles = [
    capture.status === 'interrupted' &&
      'This capture was cut off, not stopped. Its last moments may be missing.',
    capture.dropped > 0 &&
      `${plural(capture.dropped, 'exchange was', 'exchanges were')} served but not recorded${capture.problem ? '.' : ', because recording could not keep up.'}`,
    capture.problem,
  ].filter(Boolean)
  const notices = capture.reachedLimit ? [describeLimit(capture), ...troubles] : troubles
  const dismiss = (): Promise<void> => call('capture:dismiss', { sessionId: session.id })
  return (
    <>
      {isLive(capture) && <CaptureBar capture={capture} />}
      {isLive(capture) && <CertificateBanners key={capture.startedAt} capture={capture} />}
      {notices.length > 0 && (
        <Banner
          tone={troubles.length > 0 ? 'warning' : 'info'}
          actions={
            !isLive(capture) && (
              <IconButton icon={X} label="Dismiss" size="small" onClick={() => attempt(dismiss)} />
            )
          }
        >
          {notices.join(' ')}
        </Banner>
      )}
    </>
  )
}

function CaptureBar({ capture }: { capture: CaptureInfo }): ReactNode {
  const { sessionId, status, url, settings, samples, failures, startedBy } = capture
  const [isStopping, setStopping] = useState(false)
  const isPaused = status === 'paused'
  const stop = (): Promise<void> => {
    setStopping(true)
    return stopCapture(sessionId).finally(() => setStopping(false))
  }
  const unverified = settings.insecure ? 'upstreams' : settings.insecureHosts?.join(', ')
  const whither = [
    settings.target ? `to ${settings.target}` : 'forward proxy',
    settings.output && `whole exchanges to ${settings.output}`,
    startedBy === 'command-line' && 'from the command line',
  ]
    .filter(Boolean)
    .join(' · ')
  return (
    <section className="capture-bar" aria-label="Capture">
      <StatusLight capture={capture} />
      <strong>{isPaused ? 'Paused' : 'Recording'}</strong>
      <span className="capture-address">
        <code>{url}</code>
        <CopyButton text={url} label="Copy the proxy’s address" />
      </span>
      <span className="grow truncate hint" title={whither}>
        {whither}
      </span>
      {settings.address && !isLoopback(settings.address) && (
        <Badge
          tone="warning"
          title={`Other computers can use this proxy, ${settings.needsPassword ? 'with its password' : 'and it asks for no password'}`}
        >
          Open to the network
        </Badge>
      )}
      {unverified && (
        <Badge tone="warning" title={`The certificates of ${unverified} are not verified`}>
          Unverified
        </Badge>
      )}
      <Badge
        title={
          settings.keepBodies
            ? 'Exchanges are stored, with credentials masked'
            : 'No body or value is stored in this session'
        }
      >
        {settings.keepBodies ? 'Keeping exchanges' : 'Schema only'}
      </Badge>
      <span className="hint numeric">{plural(samples, 'sample')}</span>
      {failures > 0 && (
        <button
          type="button"
          className="link-button small numeric capture-failures"
          onClick={() => showFailures(sessionId)}
        >
          {formatCount(failures)} failed
        </button>
      )}
      <IconButton
        size="small"
        icon={Plug}
        label="Connect a client"
        onClick={() => attempt(() => showSetup(capture))}
      />
      <IconButton
        size="small"
        icon={isPaused ? Play : Pause}
        label={isPaused ? 'Resume' : 'Pause'}
        onClick={() => attempt(() => pauseCapture(sessionId, !isPaused))}
      />
      <Button size="small" icon={Square} busy={isStopping} onClick={() => attempt(stop)}>
        Stop
      </Button>
    </section>
  )
}

function StatusLight({ capture: { status } }: { capture: CaptureInfo }): ReactNode {
  const isPaused = status === 'paused'
  return (
    <span
      className="capture-light"
      data-tone={isPaused ? 'warning' : 'danger'}
      role="img"
      aria-label={isPaused ? 'Paused' : 'Recording'}
    />
  )
}

export function CaptureBadge({ session }: { session: SessionInfo }): ReactNode {
  const capture = useCapture(session.id)
  if (!capture) return null
  return (
    <>
      {isLive(capture) && <StatusLight capture={capture} />}
      {session.exchangeCount === 0 && capture.unstored > 0 && (
        <span className="hint numeric">{formatCount(capture.unstored)}</span>
      )}
    </>
  )
}

/** Shows running captures whose session is not on screen, so that no proxy runs unnoticed. */
export function CaptureStatus(): ReactNode {
  const shownId = useNavigation(({ address }) => (address.screen === 'session' ? address.id : undefined))
  const elsewhere = useCaptures(({ captures }) => captures).filter(
    (capture) => isLive(capture) && capture.sessionId !== shownId,
  )
  return elsewhere.map((capture) => (
    <button
      key={capture.sessionId}
      type="button"
      className="link-button row"
      onClick={() => openSession(capture.sessionId)}
    >
      <StatusLight capture={capture} />
      {new URL(capture.url).host} · {plural(capture.samples, 'sample')}
    </button>
  ))
}
