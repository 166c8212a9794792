// A probe's plan and result, for a terminal.
import { plural } from '../../../shared/format'
import { inertLine } from '../../../shared/inert-line'
import { countRequests, credentialsNote, describeOutcome, skippedByReason } from '../../../shared/probe'
import type { ProbePlan, ProbeReport, SkippedOperation } from '../../../shared/probe'

export function planText(plan: ProbePlan): string {
  const { operations, skipped, target, source } = plan
  return joined([
    ...operations.map(({ operation, requests }) =>
      section(
        operation,
        requests.map(({ method, path, purpose }) => `${method} ${path}  ${purpose}`),
      ),
    ),
    ...skippedSections(skipped),
    inertLine(credentialsNote(plan)),
    `Would send ${plural(countRequests(plan), 'request')} to ${target}${source && `, from those recorded for ${source}`}. Nothing was sent.`,
  ])
}

export function reportText(report: ProbeReport): string {
  const { changes, faults, undecided, skipped, leftovers } = report
  return joined([
    section(
      'Other than guessed:',
      changes.map(({ operation, change }) => `${operation}  ${change}`),
    ),
    ...faults.map(
      ({ operation, purpose, status, curl }) =>
        `${inertLine(`Likely a server bug: ${operation} ${purpose} got ${status}.`)}\n${curl}`,
    ),
    section(
      'Proved nothing:',
      undecided.map(({ operation, purpose, reason }) => `${operation} ${purpose}: ${reason}`),
    ),
    ...skippedSections(skipped),
    section(
      'Left on the server:',
      leftovers.map(({ resource, reason }) => `${resource}: ${reason}`),
    ),
    inertLine(credentialsNote(report)),
    describeOutcome(report),
  ])
}

function skippedSections(skipped: readonly SkippedOperation[]): string[] {
  return skippedByReason(skipped).map(([reason, operations]) => section(`Not checked. ${reason}`, operations))
}

function section(heading: string, lines: readonly string[]): string {
  return lines.length === 0 ? '' : [heading, ...lines].map(inertLine).join('\n  ')
}

function joined(sections: readonly string[]): string {
  return sections.filter(Boolean).join('\n\n')
}
