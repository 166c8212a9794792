import { Globe } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { CaptureInfo, CaptureSetup } from '../../shared/calls/capture'
import type { ClientSetup } from '../../shared/client-setup'
import { call, openLink } from '../engine/client'
import { useCall } from '../engine/use-call'
import { Button } from '../ui/button'
import { CopyButton } from '../ui/copy-button'
import { Dialog, showDialog } from '../ui/dialog'
import { Banner } from '../ui/feedback'
import { Segmented } from '../ui/fields'
import { attempt } from '../ui/toasts'
import { openToNetwork } from './actions'
import { PhoneSteps } from './phone-setup'

export function showSetupDialog(capture: CaptureInfo): Promise<void> {
  return showDialog((close) => (
    <Dialog title="Connect a client" description={howToConnect(capture)} width={600} onClose={close}>
      <SetupSteps capture={capture} onLeave={close} />
    </Dialog>
  ))
}

export function howToConnect({ url, settings: { target } }: CaptureInfo): string {
  return target
    ? `Use ${url} in place of ${target}.`
    : `Set ${url} as the client’s proxy. Your system’s settings are never changed.`
}

/** Starting a capture removes the form that had the focus, and there is no list yet to take it. */
function takeLostFocus(steps: HTMLElement | null): void {
  if (document.activeElement !== document.body) return
  steps?.querySelector<HTMLElement>('[aria-checked="true"]')?.focus({ preventScroll: true })
}

interface SetupStepsProps {
  capture: CaptureInfo
  /** Another dialog is about to take over. */
  onLeave?(): void
}

const PHONE = 'Phone'

/** What to paste or scan, for each kind of client. */
export function SetupSteps({ capture, onLeave }: SetupStepsProps): ReactNode {
  const { sessionId, url, settings } = capture
  const { data: setup, error } = useCall('capture:setup', { sessionId })
  const [client, setClient] = useState(settings.needsPassword ? PHONE : 'curl')
  if (error) return <Banner tone="danger">{error.message}</Banner>
  if (!setup) return null
  const { clients, certificateFile, canOpenBrowser, phone } = setup
  const snippet = clients.find((each) => each.client === client)
  const openBrowser = (): Promise<void> =>
    certificateFile ? call('capture:openBrowser', { sessionId }) : openLink(phone?.pageUrls[0] ?? url)
  const restart = (): Promise<void> => {
    onLeave?.()
    return openToNetwork(capture)
  }
  return (
    <div ref={takeLostFocus} className="stack setup-steps">
      <div className="row">
        <Segmented
          label="Client"
          value={client}
          options={[...clients.map((each) => each.client), PHONE].map((value) => ({ value, label: value }))}
          onChange={setClient}
        />
        <span className="grow" />
        <Button
          icon={Globe}
          disabled={Boolean(certificateFile) && !canOpenBrowser}
          onClick={() => attempt(openBrowser)}
        >
          Open a browser
        </Button>
      </div>
      {snippet ? (
        <Snippet {...snippet} setup={setup} />
      ) : (
        <PhoneSteps phone={phone} onOpenToNetwork={restart} />
      )}
    </div>
  )
}

function Snippet({ client, text, note, setup }: ClientSetup & { setup: CaptureSetup }): ReactNode {
  const { certificateFile, canOpenBrowser, phone } = setup
  return (
    <>
      <div className="setup-snippet">
        <pre className="code-block">{text}</pre>
        <CopyButton text={text} label={`Copy the set-up for ${client}`} />
      </div>
      {note && <p className="hint">{note}</p>}
      {certificateFile && (
        <>
          <p className="hint">
            {canOpenBrowser
              ? `The browser opens on a throw-away profile, ${phone ? 'asks for the password, ' : ''}and closes when the capture stops.`
              : 'To open a browser from here, install Chrome, Chromium, Edge or Brave.'}{' '}
            For HTTPS, any other client must trust this certificate:
          </p>
          <div className="row setup-certificate">
            <code className="truncate" title={certificateFile}>
              {certificateFile}
            </code>
            <CopyButton text={certificateFile} label="Copy the certificate’s path" />
          </div>
        </>
      )}
    </>
  )
}
