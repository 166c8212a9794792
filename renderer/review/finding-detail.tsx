import { Check, EyeOff, FileCode, Undo2 } from 'lucide-react'
import type { ReactNode } from 'react'
import type { SpecSource } from '../../shared/calls/review'
import { DRIFT_TITLES } from '../../shared/drift-text'
import { plural } from '../../shared/format'
import { splitLocation } from '../../shared/location'
import type { DriftKind } from '../../shared/review'
import { openSession } from '../sessions/store'
import { Badge, StatusCode } from '../ui/badges'
import { Button, IconButton } from '../ui/button'
import { Pairs, Section } from '../ui/section'
import { operationsIn, type FindingGroup } from './finding-groups'
import { OperationName } from './operation-name'

const MAX_EVIDENCE = 5

const EFFECTS: Record<DriftKind, string> = {
  'undocumented-operation': 'Accepting adds the operation, as the traffic shows it.',
  'undocumented-status': 'Accepting adds the response, as the traffic shows it.',
  'undocumented-media-type': 'Accepting adds the body, as the traffic shows it.',
  'undocumented-parameter': 'Accepting adds it as an optional parameter.',
  'undocumented-field': 'Accepting adds it as an optional field.',
  'missing-required': 'Accepting makes it optional.',
  'invalid-value': 'Accepting loosens the schema to allow these values.',
}

interface FindingDetailProps {
  sessionId: string
  spec: SpecSource
  group: FindingGroup
  isDismissed: boolean
  isAccepting: boolean
  onAccept(): void
  onToggleDismissed(): void
}

export function KindBadge({ kind }: { kind: DriftKind }): ReactNode {
  return <Badge tone={kind.startsWith('undocumented') ? 'warning' : 'danger'}>{DRIFT_TITLES[kind]}</Badge>
}

export function FindingDetail({
  sessionId,
  spec,
  group,
  isDismissed,
  isAccepting,
  onAccept,
  onToggleDismissed,
}: FindingDetailProps): ReactNode {
  const { cause, findings } = group
  const { kind, message, count, specPath, file, line } = cause
  const [only, operations] = [findings.length === 1 ? findings[0] : undefined, operationsIn(group)]
  const { operation, place, field = only ? undefined : cause.subject } = only ?? {}
  // Each finding gives its first exchange before any gives a second.
  const all = [
    ...findings.flatMap(({ evidence }) => evidence.slice(0, 1)),
    ...findings.flatMap(({ evidence }) => evidence),
  ]
  const evidence = [...new Map(all.map((each) => [each.seq, each])).values()].slice(0, MAX_EVIDENCE)
  const facts = [
    ['Operation', operation && <OperationName key="operation" operation={operation} />],
    ['Where', place],
    [
      only ? 'Field' : 'Part',
      field && (
        <code key="field" className="mono">
          {field}
        </code>
      ),
    ],
    ['In the spec', specPath.length > 1 && specPath.join(' › ')],
    [
      'Written in',
      file && (
        <span key="file" title={file}>
          {splitLocation(file).name}, line {line}
        </span>
      ),
    ],
  ] as const
  return (
    <section className="pane" aria-label="Finding">
      <div className="toolbar">
        {!isDismissed && (
          <Button variant="primary" icon={Check} busy={isAccepting} title="Accept (A)" onClick={onAccept}>
            Accept into {spec.kind === 'file' ? 'file' : 'spec'}
          </Button>
        )}
        <Button
          icon={isDismissed ? Undo2 : EyeOff}
          title={`${isDismissed ? 'Restore' : 'Dismiss for good'} (D)`}
          onClick={onToggleDismissed}
        >
          {isDismissed ? 'Restore' : 'Dismiss'}
        </Button>
        <span className="grow" />
        {spec.kind !== 'file' && (
          <IconButton
            icon={FileCode}
            label="Show in the spec"
            onClick={() => openSession(spec.sessionId, 'spec', { specPath: specPath.map(String) })}
          />
        )}
      </div>
      <div className="scroll">
        <div className="stack padded finding-summary">
          <h2>{message}</h2>
          <Pairs pairs={facts.filter(([, value]) => value)} />
          {!isDismissed && <p className="muted small">{EFFECTS[kind]}</p>}
        </div>
        <Section
          title="Evidence"
          note={`${evidence.length < count ? `${evidence.length} of ` : ''}${plural(count, 'exchange')}`}
        >
          <ul className="stack plain-list">
            {evidence.map(({ seq, method, url, status, value }) => (
              <li key={seq} className="finding-evidence">
                <StatusCode status={status} />
                <button
                  type="button"
                  className="link-button mono"
                  title="Show this exchange"
                  onClick={() => openSession(sessionId, 'traffic', { seq })}
                >
                  {method} {url}
                </button>

                {value !== undefined && <pre className="code-block mono">{value}</pre>}
              </li>
            ))}
          </ul>
        </Section>
        {!only && (
          <Section title="Found in" note={plural(operations.length, 'operation')}>
            <ul className="stack plain-list">
              {findings.map((finding) => (
                <li key={finding.id} className="finding-cell">
                  <div className="truncate">
                    <OperationName operation={finding.operation} />
                  </div>
                  <span className="truncate muted small">
                    {[finding.place, finding.field].filter(Boolean).join(', ')}
                  </span>
                </li>
              ))}
            </ul>
          </Section>
        )}
      </div>
    </section>
  )
}
