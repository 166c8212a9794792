// A certificate failure of a running capture, with its remedies as buttons.
import { X } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { CaptureInfo } from '../../shared/calls/capture'
import { lacksAuthority, type CertificateFailure } from '../../shared/certificate-failures'
import { plural } from '../../shared/format'
import { Button, IconButton } from '../ui/button'
import { Banner } from '../ui/feedback'
import { Menu } from '../ui/menu'
import { confirmAction } from '../ui/prompts'
import { attempt, showToast } from '../ui/toasts'
import { applyRemedy, chooseAuthority, showSetup } from './actions'

interface FailuresProps {
  capture: CaptureInfo
  /** At least one. */
  failures: CertificateFailure[]
  dismiss: ReactNode
}

export function CertificateBanners({ capture }: { capture: CaptureInfo }): ReactNode {
  const [dismissed, setDismissed] = useState<readonly string[]>([])
  return (['upstream', 'client'] as const).map((side) => {
    const failures = capture.certificateFailures.filter(
      (each) => each.side === side && !dismissed.includes(keyOf(each)),
    )
    if (failures.length === 0) return null
    const hide = (): void => setDismissed([...dismissed, ...failures.map(keyOf)])
    const dismiss = <IconButton icon={X} label="Dismiss" size="small" onClick={hide} />
    const Failures = side === 'upstream' ? UntrustedUpstreams : RefusingClients
    return <Failures key={side} capture={capture} failures={failures} dismiss={dismiss} />
  })
}

function keyOf({ side, host }: CertificateFailure): string {
  return `${side} ${host}`
}

function UntrustedUpstreams({ capture: { sessionId }, failures, dismiss }: FailuresProps): ReactNode {
  async function trust(): Promise<void> {
    const file = await chooseAuthority()
    if (!file) return
    await applyRemedy(sessionId, { kind: 'trust-authority', file })
    showToast({ message: 'This session trusts that authority. Send the request again.' })
  }
  async function skip(host: string): Promise<void> {
    const isConfirmed = await confirmAction({
      title: `Stop checking the certificate of ${host}?`,
      description:
        'Anyone on the way could then pose as that host, and read or change what you send it, passwords included. It applies to this session alone. Other hosts are still checked.',
      action: 'Skip the check',
    })
    if (!isConfirmed) return
    await applyRemedy(sessionId, { kind: 'skip-check', host })
    showToast({ message: `The certificate of ${host} is not checked. Send the request again.` })
  }
  const actions = (
    <>
      {failures.some(lacksAuthority) && (
        <Button size="small" onClick={() => attempt(trust)}>
          Choose its CA file…
        </Button>
      )}
      <ForHost label="Skip the check…" failures={failures} run={skip} />
      {dismiss}
    </>
  )
  const { host, cause } = failures[0]!
  return (
    <Banner tone="warning" actions={actions}>
      The certificate of {host} is not trusted: {cause}.{others(failures)}
    </Banner>
  )
}

function RefusingClients({ capture, failures, dismiss }: FailuresProps): ReactNode {
  async function pass(host: string): Promise<void> {
    await applyRemedy(capture.sessionId, { kind: 'pass-through', host })
    showToast({ message: `${host} passes through untouched, and is not recorded.` })
  }
  const actions = (
    <>
      <Button size="small" onClick={() => attempt(() => showSetup(capture))}>
        Show how to trust it
      </Button>
      <ForHost label="Pass the host through" failures={failures} run={pass} />
      {dismiss}
    </>
  )
  return (
    <Banner tone="warning" actions={actions}>
      A client refused Wharf’s certificate for {failures[0]!.host}.{others(failures)}
    </Banner>
  )
}

function others({ length }: CertificateFailure[]): string {
  return length > 1 ? ` ${plural(length - 1, 'more host')} failed too.` : ''
}

/** A button for one host, and a menu of them for several. */
function ForHost({
  label,
  failures,
  run,
}: {
  label: string
  failures: CertificateFailure[]
  run(host: string): unknown
}): ReactNode {
  if (failures.length === 1)
    return (
      <Button size="small" onClick={() => attempt(() => run(failures[0]!.host))}>
        {label}
      </Button>
    )
  return (
    <Menu items={failures.map(({ host }) => ({ label: host, run: () => run(host) }))}>
      <Button size="small">{label}</Button>
    </Menu>
  )
}
