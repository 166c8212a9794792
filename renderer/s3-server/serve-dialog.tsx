import { useState, type ReactNode } from 'react'
import type { S3ServerInfo } from '../../shared/calls/s3-server'
import { WharfError } from '../../shared/errors'
import { withPortAdvice } from '../../shared/hosts'
import { call } from '../engine/client'
import { LocationField } from '../locations/location-field'
import { Dialog, showDialog } from '../ui/dialog'
import { Choice, TextField } from '../ui/fields'
import './s3-server.css'

/** Returns the server that was started, if one was. */
export function askToServe(location: string): Promise<S3ServerInfo | undefined> {
  return showDialog<S3ServerInfo>((close) => <ServeDialog initial={location} close={close} />)
}

function ServeDialog({ initial, close }: { initial: string; close(server?: S3ServerInfo): void }): ReactNode {
  const [location, setLocation] = useState(initial)
  const [port, setPort] = useState('')
  const [accessKey, setAccessKey] = useState('')
  const [secretKey, setSecretKey] = useState('')
  const [isPublic, setPublic] = useState(false)

  async function run(): Promise<void> {
    const keys = { accessKey: accessKey.trim() || undefined, secretKey: secretKey.trim() || undefined }
    const starting = call('s3Server:start', { location, port: parsePort(port), isPublic, ...keys })
    close(await starting.catch(withPortAdvice('Choose another, or leave it empty for any free one.')))
  }

  return (
    <Dialog
      title="Serve as S3"
      description="Any S3 client with the keys can read, change and delete what is in the folder."
      width={520}
      onClose={close}
      action={{ label: 'Start', disabled: location.trim() === '', run }}
    >
      <LocationField
        label="Folder"
        what="folder"
        hint="Each folder inside it is a bucket."
        value={location}
        onChange={setLocation}
      />
      <div className="serve-settings">
        <TextField label="Port" inputMode="numeric" placeholder="Any free" value={port} onChange={setPort} />
        <TextField label="Access key" placeholder="Random" value={accessKey} onChange={setAccessKey} />
        <TextField
          label="Secret key"
          type="password"
          placeholder="Random"
          value={secretKey}
          onChange={setSecretKey}
        />
      </div>
      <Choice
        label="Let other computers connect"
        hint="Requests are signed, but files cross the network unencrypted."
        checked={isPublic}
        onChange={setPublic}
      />
    </Dialog>
  )
}

function parsePort(text: string): number {
  if (/^\d*$/.test(text.trim()) && Number(text) <= 65_535) return Number(text)
  throw new WharfError('usage', 'A port is a whole number up to 65535.')
}
