import { ArrowLeftRight, ArrowRight, ArrowRightToLine, type LucideIcon } from 'lucide-react'
import { plural } from '../../shared/format'
import { DEFAULT_KEEP_DAYS } from '../../shared/sync'
import type { PairMode, PairSettings, RunSummary } from '../../shared/sync-pairs'
import { describeCounts } from '../../shared/sync-words'
import type { Tone } from '../ui/tone'

export const MODES: Record<PairMode, { label: string; icon: LucideIcon; meaning: string }> = {
  'two-way': {
    label: 'Two way',
    icon: ArrowLeftRight,
    meaning: 'New files, edits, deletions and renames go both ways.',
  },
  mirror: {
    label: 'Mirror',
    icon: ArrowRightToLine,
    meaning: 'The destination becomes a copy of the source. What else it holds is deleted.',
  },
  update: {
    label: 'Update',
    icon: ArrowRight,
    meaning: 'New and newer files are copied to the destination. Nothing is deleted.',
  },
}

const RUN_TONES: Record<RunSummary['state'], Tone> = {
  done: 'success',
  failed: 'danger',
  stopped: 'warning',
  cancelled: 'neutral',
}

export function toneOfRun({ state, conflictCount }: RunSummary): Tone {
  return state === 'done' && conflictCount > 0 ? 'warning' : RUN_TONES[state]
}

export function describeRetention({ keepDays = DEFAULT_KEEP_DAYS }: PairSettings): string {
  return keepDays > 0
    ? `What is replaced or deleted can be restored for ${plural(keepDays, 'day')}.`
    : 'This pair keeps nothing that it replaces or deletes.'
}

const DATE_TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' })

export function formatWhen(time: number): string {
  return DATE_TIME.format(time)
}

export function describeRun(run: RunSummary): string {
  if (run.state === 'stopped') return 'Stopped before changing anything'
  const parts = [
    run.state === 'cancelled' && 'Cancelled',
    describeCounts(run),
    run.failureCount > 0 && plural(run.failureCount, 'failure'),
    run.conflictCount > 0 && plural(run.conflictCount, 'conflict'),
    run.warningCount > 0 && plural(run.warningCount, 'warning'),
  ]
  return parts.filter(Boolean).join(', ') || 'No files changed'
}

export function describeInterval(minutes: number): string {
  const [count, unit] =
    minutes % 1440 === 0
      ? [minutes / 1440, 'day']
      : minutes % 60 === 0
        ? [minutes / 60, 'hour']
        : [minutes, 'minute']
  return count === 1 ? `every ${unit}` : `every ${plural(count, unit)}`
}

export function describeTriggers({ everyMinutes, onChange }: PairSettings): string | undefined {
  return (
    [onChange && 'when files change', everyMinutes && describeInterval(everyMinutes)]
      .filter(Boolean)
      .join(' and ') || undefined
  )
}
