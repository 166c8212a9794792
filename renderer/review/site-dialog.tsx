import { useState, type ReactNode } from 'react'
import type { SessionInfo } from '../../shared/calls/sessions'
import { plural } from '../../shared/format'
import { joinLocation, parseLocation } from '../../shared/location'
import { call, callDesktop, isDesktop } from '../engine/client'
import { LocationField } from '../locations/location-field'
import { Dialog, showDialog } from '../ui/dialog'
import { TextField } from '../ui/fields'
import { showToast } from '../ui/toasts'
import { useDialogJob } from './use-dialog-job'

export function showSiteDialog(session: SessionInfo): Promise<void> {
  return showDialog((close) => <SiteDialog session={session} close={close} />)
}

function SiteDialog({ session, close }: { session: SessionInfo; close(): void }): ReactNode {
  const [title, setTitle] = useState(session.name)
  const [output, setOutput] = useState('')
  const runJob = useDialogJob()

  async function run(): Promise<void> {
    const { endpoints } = await runJob(
      call('review:site', { sessionId: session.id, output: output.trim(), title }),
    )
    const path = joinLocation(output.trim(), 'index.html')
    const reveal = { label: 'Show in folder', run: () => callDesktop('desktop:reveal', { path }) }
    showToast({
      message: `Wrote ${plural(endpoints, 'endpoint')} to ${path}`,
      action: isDesktop && parseLocation(path).kind === 'local' ? reveal : undefined,
    })
    close()
  }

  return (
    <Dialog
      title="Write a static site"
      description="A page for each endpoint, with real requests from this session. Secrets are masked; other data in them is not."
      width={520}
      action={{ label: 'Write', disabled: output.trim() === '', run }}
      onClose={close}
    >
      <TextField label="Title" value={title} onChange={setTitle} />
      <LocationField
        label="Folder"
        what="folder"
        hint="An earlier site there is replaced. Other files are left alone."
        value={output}
        onChange={setOutput}
      />
    </Dialog>
  )
}
