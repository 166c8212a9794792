import { Globe } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { CaptureInfo } from '../../shared/calls/capture'
import { call, openLink } from '../engine/client'
import { useCall } from '../engine/use-call'
import { Button } from '../ui/button'
import { CopyButton } from '../ui/copy-button'
import { Dialog, showDialog } from '../ui/dialog'
import { Banner } from '../ui/feedback'
import { Segmented } from '../ui/fields'
import { attempt } from '../ui/toasts'

export function showSetupDialog(capture: CaptureInfo): Promise<void> {
  return showDialog((close) => (
    <Dialog title="Connect a client" description={howToConnect(capture)} width={600} onClose={close}>
      <SetupSteps capture={capture} />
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

/** What to paste where, for each kind of client. */
export function SetupSteps({ capture: { sessionId, url } }: { capture: CaptureInfo }): ReactNode {
  const { data: setup, error } = useCall('capture:setup', { sessionId })
  const [client, setClient] = useState('curl')
  if (error) return <Banner tone="danger">{error.message}</Banner>
  if (!setup) return null
  const { clients, certificateFile, canOpenBrowser } = setup
  const { text, note } = clients.find((each) => each.client === client)!
  const openBrowser = (): Promise<void> =>
    certificateFile ? call('capture:openBrowser', { sessionId }) : openLink(url)
  return (
    <div ref={takeLostFocus} className="stack setup-steps">
      <div className="row">
        <Segmented
          label="Client"
          value={client}
          options={clients.map((each) => ({ value: each.client, label: each.client }))}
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
      <div className="setup-snippet">
        <pre className="code-block">{text}</pre>
        <CopyButton text={text} label={`Copy the set-up for ${client}`} />
      </div>
      {note && <p className="hint">{note}</p>}
      {certificateFile && (
        <>
          <p className="hint">
            {canOpenBrowser
              ? 'The browser opens on a throw-away profile, and closes when the capture stops.'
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
    </div>
  )
}
