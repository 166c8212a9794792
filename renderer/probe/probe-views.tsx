// A probe's plan and its result.
import type { ReactNode } from 'react'
import type { ProbeResult } from '../../shared/calls/probe'
import { formatCount, plural } from '../../shared/format'
import {
  countRequests,
  credentialsNote,
  describeOutcome,
  skippedByReason,
  WRITES_WARNING,
} from '../../shared/probe'
import type { ProbePlan, SkippedOperation } from '../../shared/probe'
import { Method, StatusCode } from '../ui/badges'
import { CopyButton } from '../ui/copy-button'
import { Banner } from '../ui/feedback'
import { Section } from '../ui/section'

export function PlanView({ plan, writes }: { plan: ProbePlan; writes: boolean }): ReactNode {
  const { operations, skipped, target, source } = plan
  return (
    <>
      {operations.length === 0 ? (
        <Banner tone="info">There is nothing that it may send.</Banner>
      ) : (
        <p>
          About {plural(countRequests(plan), 'request')} will go to <strong>{target}</strong>
          {source && source !== target && `, made from those recorded for ${source}`}. Nothing has been sent
          yet.
        </p>
      )}
      {plan.withholdsCredentials && <Banner tone="info">{credentialsNote(plan)}</Banner>}
      {writes && <Banner tone="warning">{WRITES_WARNING}</Banner>}
      <div className="probe-sections">
        {operations.map(({ operation, requests }) => (
          <Section
            key={operation}
            title={operation}
            note={plural(requests.length, 'request')}
            startClosed={operations.length > 1}
          >
            <ol className="probe-list">
              {requests.map(({ method, path, purpose }, index) => (
                <li key={index}>
                  <Operation name={`${method} ${path}`} />
                  <span className="muted">{purpose}</span>
                </li>
              ))}
            </ol>
          </Section>
        ))}
        <Skipped skipped={skipped} startClosed={operations.length > 0} />
      </div>
    </>
  )
}

export function ResultView({ result }: { result: ProbeResult }): ReactNode {
  const { proofs, changes, faults, undecided, skipped, leftovers, stopped, file, unsaved } = result
  const hasProofs = Object.keys(proofs).length > 0
  return (
    <>
      <Banner
        tone={stopped?.cause === 'unavailable' ? 'danger' : hasProofs && !stopped ? 'success' : 'warning'}
      >
        {describeOutcome(result)} {file && `The proofs are in ${file}.`}
      </Banner>
      {unsaved && <Banner tone="danger">The proofs could not be kept. {unsaved}</Banner>}
      <div className="probe-sections">
        <Findings
          title="Left on the server"
          rows={leftovers.map(({ resource, reason }) => [resource, reason])}
        />
        {faults.length > 0 && (
          <Section title="Likely bugs of the server" note={formatCount(faults.length)}>
            <ul className="probe-list">
              {faults.map(({ operation, purpose, status, curl }) => (
                <li key={operation + purpose}>
                  <Operation name={operation} />
                  <span className="row">
                    {purpose} <StatusCode status={status} /> <CopyButton label="Copy as curl" text={curl} />
                  </span>
                </li>
              ))}
            </ul>
          </Section>
        )}
        <Findings
          title="Other than guessed"
          rows={changes.map(({ operation, change }) => [operation, change])}
        />
        <Findings
          title="Proved nothing"
          rows={undecided.map(({ operation, purpose, reason }) => [operation, `${purpose}: ${reason}`])}
          startClosed={hasProofs}
        />
        <Skipped skipped={skipped} startClosed={hasProofs} />
      </div>
    </>
  )
}

function Findings({
  title,
  rows,
  startClosed,
}: {
  title: string
  rows: [operation: string, text: string][]
  startClosed?: boolean
}): ReactNode {
  if (rows.length === 0) return null
  return (
    <Section title={title} note={formatCount(rows.length)} startClosed={startClosed}>
      <ul className="probe-list">
        {rows.map(([operation, text], index) => (
          <li key={index}>
            <Operation name={operation} />
            <span>{text}</span>
          </li>
        ))}
      </ul>
    </Section>
  )
}

function Skipped({ skipped, startClosed }: { skipped: SkippedOperation[]; startClosed: boolean }): ReactNode {
  if (skipped.length === 0) return null
  return (
    <Section title="Not checked" note={plural(skipped.length, 'endpoint')} startClosed={startClosed}>
      {skippedByReason(skipped).map(([reason, operations]) => (
        <div key={reason}>
          <p className="muted">{reason}</p>
          <ul className="probe-list">
            {operations.map((operation) => (
              <li key={operation}>
                <Operation name={operation} />
              </li>
            ))}
          </ul>
        </div>
      ))}
    </Section>
  )
}

/** `name` starts with a method. */
function Operation({ name }: { name: string }): ReactNode {
  const method = name.split(' ', 1)[0]!
  return (
    <span className="probe-operation">
      <Method method={method} />
      <span className="mono">{name.slice(method.length + 1)}</span>
    </span>
  )
}
