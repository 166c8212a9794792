import { ShieldCheck } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { formatCount, plural } from '../../shared/format'
import type { MaskingReport, SuspectValues } from '../../shared/secrets/report'
import type { JobResult } from '../engine/use-job'
import { Button } from '../ui/button'
import { Banner, ProgressBar, ToneIcon } from '../ui/feedback'
import { Section } from '../ui/section'
import { rowsByKind, type KindRow } from './kinds'

const FIRST_SUSPECTS = 3

interface ScanReportProps {
  scan: JobResult<MaskingReport>
  isSpec: boolean
  onMask(name: string): unknown
}

export function ScanReport({ scan, isSpec, onMask }: ScanReportProps): ReactNode {
  const { data, error, isRunning, progress, cancel, runAgain } = scan
  if (isRunning)
    return (
      <div className="masking-report masking-status" role="status">
        <p className="muted">Looking for secrets and personal data…</p>
        <ProgressBar label="Looking for secrets and personal data" progress={progress} />
        <Button size="small" onClick={cancel}>
          Stop
        </Button>
      </div>
    )
  if (!data) {
    const tone = error?.kind === 'cancelled' ? 'neutral' : 'danger'
    return (
      <div
        className="masking-report masking-status"
        data-tone={tone}
        role={tone === 'danger' ? 'alert' : 'status'}
      >
        <ToneIcon tone={tone} />
        <p>
          {tone === 'danger'
            ? `No report could be made. ${error?.message}`
            : 'Stopped. Secrets are masked with or without this report.'}
        </p>
        <Button size="small" onClick={runAgain}>
          Look again
        </Button>
      </div>
    )
  }

  const [secrets, personal] = [rowsByKind(data.masked), rowsByKind(data.personal ?? [])]
  if (secrets.length + personal.length + data.suspects.length + data.warnings.length === 0)
    return (
      <div className="masking-report masking-status" data-tone="success" role="status">
        <ShieldCheck />
        <p>Found no secrets{data.personal && ' or personal data'} to mask.</p>
      </div>
    )
  return (
    <div className="masking-report">
      {data.warnings.map((warning) => (
        <Banner key={warning} tone="warning">
          {warning}
        </Banner>
      ))}
      <Suspects suspects={data.suspects} onMask={onMask} />
      <Kinds title={isSpec ? 'Secrets kept out' : 'Secrets masked'} rows={secrets} />
      <Kinds title="Personal data replaced" rows={personal} textLabel={isSpec ? 'example' : undefined} />
    </div>
  )
}

function Kinds({
  title,
  rows,
  textLabel = 'text',
}: {
  title: string
  rows: KindRow[]
  textLabel?: string
}): ReactNode {
  if (rows.length === 0) return null
  const total = rows.reduce((sum, { count }) => sum + count, 0)
  const describe = ({ places }: KindRow): string =>
    Array.from(places, ([place, names]) => {
      const label = place === 'text' ? textLabel : place
      return names.size > 0 ? `${label}: ${[...names].slice(0, 12).join(', ')}` : label
    }).join(' · ')
  return (
    <Section title={title} note={plural(total, 'value')}>
      <ul className="masking-kinds">
        {rows.map((row) => (
          <li key={row.label}>
            <span>{row.label}</span>
            <span className="muted truncate" title={describe(row)}>
              {describe(row)}
            </span>
            <span className="numeric">{formatCount(row.count)}</span>
          </li>
        ))}
      </ul>
    </Section>
  )
}

function Suspects({
  suspects,
  onMask,
}: {
  suspects: SuspectValues[]
  onMask(name: string): unknown
}): ReactNode {
  const [showsAll, setShowsAll] = useState(false)
  if (suspects.length === 0) return null
  const hidden = showsAll ? 0 : Math.max(0, suspects.length - FIRST_SUSPECTS)
  return (
    <Section
      title="Left, but might be secret"
      note={`random-looking values in ${plural(suspects.length, 'field')}`}
    >
      <ul className="masking-suspects">
        {suspects.slice(0, suspects.length - hidden).map(({ name, place, preview, request, count }) => (
          <li key={`${place} ${name}`}>
            <span className="mono truncate" title={name}>
              {name}
            </span>
            <span className="muted truncate" title={request}>
              <span className="mono">{preview}</span>{' '}
              {request ? `in ${place} of ${request}` : 'in an example'}
            </span>
            <span className="numeric">{formatCount(count)}</span>
            <Button size="small" aria-label={`Mask ${name}`} onClick={() => onMask(name)}>
              Mask
            </Button>
          </li>
        ))}
      </ul>
      {hidden > 0 && (
        <button type="button" className="link-button" onClick={() => setShowsAll(true)}>
          Show {formatCount(hidden)} more
        </button>
      )}
    </Section>
  )
}
