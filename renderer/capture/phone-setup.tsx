import { Smartphone } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { PhoneSetup } from '../../shared/calls/capture'
import { PASSWORD_HEADER } from '../../shared/client-setup'
import { Button } from '../ui/button'
import { CopyButton } from '../ui/copy-button'
import { Banner } from '../ui/feedback'
import { SelectField } from '../ui/fields'
import { QrCode } from '../ui/qr-code'
import { Pairs } from '../ui/section'
import { attempt } from '../ui/toasts'

interface PhoneStepsProps {
  /** Absent unless the proxy asks for a password. */
  phone: PhoneSetup | undefined
  onOpenToNetwork(): unknown
}

export function PhoneSteps({ phone, onOpenToNetwork }: PhoneStepsProps): ReactNode {
  const [chosen, setChosen] = useState<string>()
  if (!phone)
    return (
      <div className="row">
        <p className="grow">A phone needs the proxy to listen on your network, with a password.</p>
        <Button icon={Smartphone} onClick={() => attempt(onOpenToNetwork)}>
          Let a phone connect…
        </Button>
      </div>
    )
  const { user, password, pageUrls, fingerprint } = phone
  const pageUrl = chosen ?? pageUrls[0]
  const who: [string, ReactNode] = fingerprint ? ['User name', user] : ['Header', PASSWORD_HEADER]
  const credentials: [string, ReactNode][] = [
    who,
    ['Password', <Copyable key="password" text={password} what="password" />],
  ]
  if (!pageUrl)
    return (
      <>
        <Banner tone="warning">This computer is on no network that a phone could reach it by.</Banner>
        <Pairs pairs={credentials} />
      </>
    )
  const address = <Copyable text={new URL(pageUrl).host} copied={pageUrl} what="link of the setup page" />
  return (
    <>
      <div className="phone-setup">
        <QrCode text={pageUrl} label="QR code of the setup page" />
        <div className="stack">
          <p>
            Scan this with a phone on the same network. The page has{' '}
            {fingerprint
              ? 'the certificate, and the steps for iOS and Android.'
              : 'what its browser and apps need.'}
          </p>
          <Pairs pairs={[['Setup page', address], ...credentials]} />
          {pageUrls.length > 1 && (
            <SelectField
              label="If the page does not open, try another address"
              value={pageUrl}
              options={pageUrls.map((value) => ({ value, label: new URL(value).hostname }))}
              onChange={setChosen}
            />
          )}
          <p className="hint">Whoever sees this code can use the proxy until it stops.</p>
        </div>
      </div>
      {fingerprint && (
        <p className="hint phone-fingerprint">
          The phone must show this SHA-256 fingerprint for the certificate: <code>{fingerprint}</code>
        </p>
      )}
    </>
  )
}

function Copyable({ text, copied = text, what }: { text: string; copied?: string; what: string }): ReactNode {
  return (
    <span className="capture-address">
      <code>{text}</code>
      <CopyButton text={copied} label={`Copy the ${what}`} />
    </span>
  )
}
