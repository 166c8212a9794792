import { useState, type ReactNode } from 'react'
import type { SessionInfo } from '../../shared/calls/sessions'
import { plural } from '../../shared/format'
import { joinLocation, parseLocation } from '../../shared/location'
import type { ExampleMode } from '../../shared/secrets/personal/kinds'
import { call, callDesktop, isDesktop } from '../engine/client'
import { LocationField } from '../locations/location-field'
import { MASKING_DIALOG_WIDTH, MaskingPanel } from '../masking/masking-panel'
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
  const [examples, setExamples] = useState<ExampleMode>('safe')
  const runJob = useDialogJob()

  async function run(): Promise<void> {
    const { endpoints } = await runJob(
      call('review:site', { sessionId: session.id, output: output.trim(), title, examples }),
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
      description="A page for each endpoint, with requests from this session. Secrets are masked."
      width={MASKING_DIALOG_WIDTH}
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
      <MaskingPanel sessionId={session.id} traffic={{ examples, onExamples: setExamples }} />
    </Dialog>
  )
}
