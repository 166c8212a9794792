import type { WharfError } from '../../../shared/errors'
import type { SyncReport } from '../../../shared/sync'
import type { RunDetails, RunSummary, RunTrigger } from '../../../shared/sync-pairs'
import { countsOf, Reporter } from '../reporter'
import { newRunId } from '../trash/layout'

const DETAILS_KEPT = 1000

/** For a run that never got as far as changing files. */
export function reportOfFailure({ kind, message }: WharfError): SyncReport {
  const reporter = new Reporter(newRunId(), { mode: 'copy' })
  if (kind === 'cancelled') reporter.report.interruption = 'cancelled'
  else reporter.fail({ path: '', message })
  return reporter.finish()
}

export function summaryOf(report: SyncReport, trigger: RunTrigger, startedAt: number): RunSummary {
  const { runId, stop, failures } = report
  return {
    id: runId,
    trigger,
    startedAt,
    durationMs: Date.now() - startedAt,
    state: stateOf(report),
    problem: failures[0]?.message,
    stop,
    ...countsOf(report),
    changeCount: report.changes.length,
    failureCount: failures.length,
    warningCount: report.warnings.length,
    conflictCount: report.conflicts.filter(({ outcome }) => !outcome).length,
  }
}

export function detailsOf({ changes, failures, warnings }: SyncReport): RunDetails {
  return {
    changes: changes.slice(0, DETAILS_KEPT),
    failures: failures.slice(0, DETAILS_KEPT),
    warnings: warnings.slice(0, DETAILS_KEPT),
  }
}

function stateOf({ stop, interruption, failures }: SyncReport): RunSummary['state'] {
  if (stop) return 'stopped'
  if (interruption === 'cancelled') return 'cancelled'
  return failures.length > 0 ? 'failed' : 'done'
}
