// A drift report in words, for the terminal and the window.
import { formatCount, plural } from './format'
import { inertLine } from './inert-line'
import type { DriftCause, DriftFinding, DriftKind, DriftReport } from './review'

export const DRIFT_TITLES: Record<DriftKind, string> = {
  'undocumented-operation': 'Undocumented operation',
  'undocumented-status': 'Undocumented status',
  'undocumented-media-type': 'Undocumented body',
  'undocumented-parameter': 'Undocumented parameter',
  'undocumented-field': 'Undocumented field',
  'missing-required': 'Required, but missing',
  'invalid-value': 'Breaks the schema',
}

export function describeFinding({ place, field, message }: DriftFinding): string {
  const where = [place, field].filter(Boolean).join(', ')
  return inertLine(`${where && `${where}: `}${message}`)
}

export function describeCause({ subject, message }: DriftCause): string {
  return inertLine(`${subject}: ${message}`)
}

/** Such as `api.yaml:12`, or empty. */
export function placeOfCause({ file, line }: DriftCause): string {
  return file === undefined ? '' : inertLine(`${file}:${line}`)
}

/** Such as `3 findings with 1 cause`. */
export function countFindings({ findings, causes }: Pick<DriftReport, 'findings' | 'causes'>): string {
  const counted = plural(findings.length, 'finding')
  return causes.length === findings.length ? counted : `${counted} with ${plural(causes.length, 'cause')}`
}

export interface CauseDetails {
  cause: DriftCause
  findings: DriftFinding[]
  /** Such as `3 exchanges, such as "sleepy" in GET https://…`. */
  evidence: string
}

export function detailCauses({ findings, causes }: Pick<DriftReport, 'findings' | 'causes'>): CauseDetails[] {
  const byId = new Map(findings.map((finding) => [finding.id, finding]))
  return causes.map((cause) => {
    const own = cause.findings.map((id) => byId.get(id)!)
    const [first] = own[0]!.evidence
    const value = first?.value === undefined ? '' : `${first.value} in `
    const example = first ? `, such as ${value}${first.method} ${first.url}` : ''
    return { cause, findings: own, evidence: plural(cause.count, 'exchange') + inertLine(example) }
  })
}

/** For a terminal: a cause, with the operations that show it and one exchange. */
export function causeAsText({ cause, findings, evidence }: CauseDetails): string {
  const rows = findings.map(({ id, operation, place, field }) =>
    `  ${id}  ${inertLine([operation, [place, field].filter(Boolean).join(', ')].join('  '))}`.trimEnd(),
  )
  return [
    describeCause(cause),
    `  ${[placeOfCause(cause), evidence].filter(Boolean).join(', ')}`,
    ...rows,
  ].join('\n')
}

export function causesAsText(report: Pick<DriftReport, 'findings' | 'causes'>): string {
  return detailCauses(report).map(causeAsText).join('\n\n')
}

/** Such as `3 findings with 1 cause in 40 exchanges (2 ignored).` */
export function driftVerdict(report: DriftReport): string {
  const { findings, exchanges, ignored } = report
  const found = findings.length > 0 ? countFindings(report) : 'No drift'
  return `${found} in ${plural(exchanges.checked, 'exchange')}${ignored > 0 ? ` (${ignored} ignored)` : ''}.`
}

/** A line of the file that `wharf drift --ignore` reads. Only the id counts. */
export function ignoreLine(finding: DriftFinding): string {
  return `${finding.id}  ${inertLine(finding.operation)}  ${describeFinding(finding)}`
}

export function idsInIgnoreFile(text: string): string[] {
  return Array.from(text.matchAll(/^[ \t]*([\da-f]{12})\b/gm), (match) => match[1]!)
}

/** Rounded down, so that 100 means all. */
export function percentOf({ seen, total }: { seen: number; total: number }): number {
  return total === 0 ? 100 : Math.floor((100 * seen) / total)
}

export function describeCoverage({ operations, responses }: DriftReport['coverage']): string {
  const part = (count: typeof operations, noun: string): string =>
    `${formatCount(count.seen)} of ${plural(count.total, noun)} (${percentOf(count)}%)`
  return `The traffic covered ${part(operations, 'operation')} and ${part(responses, 'response')}.`
}

/** What the check passed over, a sentence each. */
export function driftCaveats({ exchanges, unlisted, unchecked, hints }: DriftReport): string[] {
  const hosts = Object.entries(exchanges.otherHosts).sort((a, b) => b[1] - a[1])
  const named = hosts.slice(0, 5).map(([host, count]) => `${host} (${formatCount(count)})`)
  return [
    exchanges.noise > 0 &&
      `Left out ${plural(exchanges.noise, 'exchange')} of pages, assets, trackers and preflights.`,
    exchanges.ignored > 0 && `Left out ${plural(exchanges.ignored, 'exchange')} for ignored paths.`,
    hosts.length > 0 &&
      `Left out ${plural(hosts.length, 'other host')}: ${named.join(', ')}${hosts.length > 5 ? ', …' : '.'}`,
    unlisted > 0 && `Past a limit, ${plural(unlisted, 'more departure')} went unlisted.`,
    ...unchecked.map((what) => `Could not check ${what}.`),
    ...hints,
  ].flatMap((line) => (line ? [inertLine(line)] : []))
}
