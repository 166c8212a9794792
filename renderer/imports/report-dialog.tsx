import { useState, type ReactNode } from 'react'
import type { EndpointList, NoiseKind } from '../../shared/calls/endpoints'
import type { ImportReport, PastImport } from '../../shared/calls/imports'
import { formatCount, plural } from '../../shared/format'
import type { TrafficFormat } from '../../shared/traffic-files'
import { call } from '../engine/client'
import { useCall } from '../engine/use-call'
import { openSession } from '../sessions/store'
import { Button } from '../ui/button'
import { CopyButton } from '../ui/copy-button'
import { Dialog, showDialog } from '../ui/dialog'
import { ToneIcon } from '../ui/feedback'
import { SelectField } from '../ui/fields'
import { showToast } from '../ui/toasts'
import type { Tone } from '../ui/tone'
import { describeAdded } from './summary'

const FORMATS: Record<TrafficFormat, [name: string, one: string, many?: string]> = {
  har: ['HAR', 'entry', 'entries'],
  ir: ['IR', 'record'],
  postman: ['Postman collection', 'request'],
  'postman-environment': ['Postman environment', 'variable'],
  charles: ['Charles session', 'request'],
  fiddler: ['Fiddler archive', 'request'],
  mitmproxy: ['mitmproxy flows', 'flow'],
  vcr: ['VCR cassette', 'interaction'],
}

const NOISE: Record<NoiseKind, string> = {
  asset: 'for scripts, styles, images and other static files',
  page: 'for web pages',
  tracker: 'for ads, consent banners and analytics',
  preflight: 'that a browser sent by itself (CORS preflights)',
  deadEnd: 'to paths that only got a 404 or no answer',
}

const MAX_SHOWN = 200

interface Group {
  title: string
  tone: Tone
  lines: string[]
  /** When there were more than `lines`. */
  count?: number
}

export async function showReportDialog(sessionId: string): Promise<void> {
  const imports = await call('imports:reports', { sessionId })
  if (imports.length === 0) return showToast({ tone: 'info', message: 'This session has no import report.' })
  await showDialog((close) => <ReportDialog imports={imports} close={close} />)
}

function ReportDialog({ imports, close }: { imports: PastImport[]; close(): void }): ReactNode {
  const [chosen, setChosen] = useState('0')
  const past = imports[Number(chosen)]!
  const { report } = past
  const { sessionId } = report
  const hidden = hiddenLines(useCall('endpoints:list', { sessionId }).data)
  const groups = [
    ...groupsOf(report),
    { title: 'Hidden from the spec', tone: 'neutral', lines: hidden } as const,
  ].filter(({ lines }) => lines.length > 0)
  const review = (): void => {
    close()
    openSession(sessionId, 'endpoints')
  }
  const extra = (
    <div className="row">
      <CopyButton
        label="Copy the report"
        text={groups.map(({ title, lines }) => [title, ...lines].join('\n')).join('\n\n')}
      />
      {hidden.length > 0 && <Button onClick={review}>Choose what is hidden</Button>}
    </div>
  )
  return (
    <Dialog
      title="Import report"
      description={imports.length > 1 ? describeAdded(report) : `${titleOf(past)}. ${describeAdded(report)}`}
      width={620}
      onClose={close}
      extra={extra}
    >
      {imports.length > 1 && (
        <SelectField
          label="Import"
          value={chosen}
          options={imports.map((each, index) => ({ value: String(index), label: titleOf(each) }))}
          onChange={setChosen}
        />
      )}
      <div className="import-report" role="group" aria-label="Details" tabIndex={0}>
        {groups.map((group) => (
          <ReportGroup key={group.title} {...group} />
        ))}
      </div>
    </Dialog>
  )
}

function titleOf({ subject, importedAt }: PastImport): string {
  return `${subject}, ${new Date(importedAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })}`
}

function ReportGroup({ title, tone, lines, count = lines.length }: Group): ReactNode {
  const shown = lines.slice(0, MAX_SHOWN)
  return (
    <section aria-label={title}>
      <h3 data-tone={tone}>
        <ToneIcon tone={tone} />
        {title}
      </h3>
      <ul>
        {shown.map((line, index) => (
          <li key={index}>{line}</li>
        ))}
        {count > shown.length && <li className="muted">and {formatCount(count - shown.length)} more</li>}
      </ul>
    </section>
  )
}

function groupsOf({ files, warnings, skipped, skippedCount, unresolved }: ImportReport): Group[] {
  const reasons = (state: 'failed' | 'passed-over'): string[] =>
    files.flatMap((file) => (file.state === state ? [file.reason] : []))
  const read = files.flatMap((file) => {
    if (file.state !== 'read') return []
    const [format, ...unit] = FORMATS[file.format]
    return [`${file.name}: ${format}, ${plural(file.entries, ...unit)}`]
  })
  return [
    { title: 'Read', tone: 'success', lines: read },
    { title: 'Not read', tone: 'danger', lines: reasons('failed') },
    { title: 'Skipped entries', tone: 'warning', lines: skipped, count: skippedCount },
    { title: 'Warnings', tone: 'warning', lines: warnings },
    {
      title: 'Variables left as placeholders',
      tone: 'neutral',
      lines: unresolved.length > 0 ? [unresolved.join(', ')] : [],
    },
    { title: 'Passed over', tone: 'neutral', lines: reasons('passed-over') },
  ]
}

function hiddenLines(list: EndpointList | undefined): string[] {
  const isHidden = ({ isShown, exchanges }: { isShown: boolean; exchanges: number }): boolean =>
    !isShown && exchanges > 0
  return [
    ...(list?.noise ?? [])
      .filter(isHidden)
      .map(({ noise, exchanges }) => `${plural(exchanges, 'request')} ${NOISE[noise]}`),
    ...(list?.hosts ?? [])
      .filter(isHidden)
      .map(({ origin, exchanges }) => `${plural(exchanges, 'request')} to another host, ${origin}`),
  ]
}
