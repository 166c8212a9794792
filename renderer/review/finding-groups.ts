import type { DriftCause, DriftFinding } from '../../shared/review'

/** A cause, with those of its findings that are on show. */
export interface FindingGroup {
  cause: DriftCause
  findings: DriftFinding[]
}

export function groupByCause(
  findings: readonly DriftFinding[],
  causes: readonly DriftCause[],
): FindingGroup[] {
  const byId = new Map(findings.map((finding) => [finding.id, finding]))
  return causes
    .map((cause) => ({ cause, findings: cause.findings.flatMap((id) => byId.get(id) ?? []) }))
    .filter((group) => group.findings.length > 0)
}

export function operationsIn({ findings }: FindingGroup): string[] {
  return [...new Set(findings.map(({ operation }) => operation))]
}
