import { useState, type ReactNode } from 'react'
import type { ExportRequest } from '../../shared/calls/imports'
import { describeUnstored } from '../../shared/captures'
import { plural } from '../../shared/format'
import { memoryKindOf } from '../../shared/traffic-rows'
import type { ExampleMode } from '../../shared/secrets/personal/kinds'
import { call, finished } from '../engine/client'
import { saveFile } from '../engine/files'
import { useSessions } from '../sessions/store'
import { pickLocation } from '../locations/pick-location'
import { MASKING_DIALOG_WIDTH, MaskingPanel } from '../masking/masking-panel'
import { Button } from '../ui/button'
import { Dialog, showDialog } from '../ui/dialog'
import { Banner } from '../ui/feedback'
import { Choice, SelectField } from '../ui/fields'
import { showToast } from '../ui/toasts'

type Format = ExportRequest['format']
type Settings = Pick<ExportRequest, 'format' | 'mask' | 'examples'> & { toConnection?: boolean }

const FORMATS: Record<Format, { label: string; hint: string }> = {
  har: { label: 'HAR', hint: 'Opens in browsers and proxies. Keeps all that the Traffic tab shows.' },
  ndjson: {
    label: 'IR, a record on each line',
    hint: 'For scripts and pipelines. Leaves out WebSocket frames.',
  },
  json: {
    label: 'IR, one JSON batch',
    hint: 'For small sets that are read whole. Leaves out WebSocket frames.',
  },
}

/** Asks for a format and a destination, then exports a session or the exchanges of `seqs`. */
export async function exportTraffic({
  sessionId,
  seqs: chosen,
}: Pick<ExportRequest, 'sessionId' | 'seqs'>): Promise<void> {
  const seqs = chosen?.filter((seq) => !memoryKindOf(seq))
  const unstored =
    chosen?.filter((seq) => memoryKindOf(seq) === 'recent').length ??
    (await call('capture:list')).find((capture) => capture.sessionId === sessionId)?.unstored
  const warning = unstored ? describeUnstored(unstored) : undefined
  const session = useSessions.getState().sessions?.find(({ id }) => id === sessionId)
  const count = seqs?.length ?? session?.exchangeCount ?? 0
  if (!session || count === 0)
    return showToast({
      tone: 'info',
      message: `This session has no stored exchanges to export.${unstored ? ' It was recorded schema-only.' : ''}`,
    })
  const title = `Export ${plural(count, seqs ? 'selected exchange' : 'exchange')}`
  const settings = await showDialog<Settings>((close) => (
    <ExportDialog sessionId={sessionId} seqs={seqs} title={title} warning={warning} close={close} />
  ))
  if (!settings) return

  const { format, mask, examples, toConnection } = settings
  const name = `${session.name}.${format}`
  let written = 0
  async function write(location: string): Promise<void> {
    written = await finished(call('imports:export', { sessionId, seqs, location, format, mask, examples }))
  }
  const filters = [{ name: FORMATS[format].label, extensions: [format, 'gz', 'zst'] }]
  const saved = await (toConnection ? saveToConnection(name, write) : saveFile({ name, filters }, write))
  if (saved) showToast({ message: `Exported ${plural(written, 'exchange')} to ${saved}.` })
}

async function saveToConnection(
  name: string,
  write: (location: string) => Promise<void>,
): Promise<string | undefined> {
  const location = await pickLocation({
    what: 'save',
    title: 'Export to a connection',
    action: 'Export',
    name: name.replaceAll('/', '-'),
  })
  if (location) await write(location)
  return location
}

interface ExportDialogProps extends Pick<ExportRequest, 'sessionId' | 'seqs'> {
  title: string
  warning?: string
  close(settings?: Settings): void
}

function ExportDialog({ sessionId, seqs, title, warning, close }: ExportDialogProps): ReactNode {
  const [format, setFormat] = useState<Format>('har')
  const [mask, setMask] = useState(true)
  const [examples, setExamples] = useState<ExampleMode>('safe')
  const options = Object.entries(FORMATS).map(([value, { label }]) => ({ value: value as Format, label }))
  return (
    <Dialog
      title={title}
      description={
        seqs
          ? 'Only these rows.'
          : 'The whole session, including any rows that the Traffic tab hides or filters out.'
      }
      width={MASKING_DIALOG_WIDTH}
      onClose={() => close()}
      action={{ label: 'Export…', run: () => close({ format, mask, examples }) }}
      extra={
        <Button onClick={() => close({ format, mask, examples, toConnection: true })}>
          To a connection…
        </Button>
      }
    >
      {warning && <Banner tone="warning">{warning}</Banner>}
      <SelectField<Format>
        label="Format"
        hint={FORMATS[format].hint}
        value={format}
        options={options}
        onChange={setFormat}
      />
      <Choice
        label="Mask secrets"
        hint="Replaces cookies, tokens, keys and passwords in headers, URLs and bodies."
        checked={mask}
        onChange={setMask}
      />
      {mask ? (
        <MaskingPanel sessionId={sessionId} traffic={{ seqs, examples, onExamples: setExamples }} />
      ) : (
        <Banner tone="warning">
          Anyone who gets the file can use the credentials in it, and read its personal data.
        </Banner>
      )}
    </Dialog>
  )
}
