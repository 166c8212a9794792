import { closeSync, openSync, writeSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { toWharfError, WharfError } from '../../../shared/errors'
import { formatBytes, formatDuration, plural } from '../../../shared/format'
import { joinLocation, parseLocation } from '../../../shared/location'
import type { Change, Conflict, Sides, Stop, SyncMode, SyncReport } from '../../../shared/sync'
import { describeConflict, describeCounts } from '../../../shared/sync-words'
import { recordCommandRun } from '../../sync/pairs/command-runs'
import { wharfHome } from '../../base/paths'
import type { SyncEvent } from '../../sync/options'
import type { Root } from '../../sync/roots'
import { runSync } from '../../sync/run'
import {
  clearProgress,
  interruptSignal,
  print,
  printError,
  printJson,
  printNote,
  printWarning,
} from '../terminal'
import { compareOptionsOf, type RunFlags } from './flags'
import { printProgress } from './progress'

const STANDARD_ERROR = 2

/** The work of `copy`, `sync`, `move` and `bisync`. */
export async function runCommand(mode: SyncMode, sides: Sides<string>, flags: RunFlags): Promise<void> {
  const { dryRun, ignoreExisting, conflict, force, copyBack, maxErrors, keepDays } = flags
  const log = openLog(flags.log)
  const listsChanges = !flags.json && (dryRun || flags.verbose)
  const onEvent = (event: SyncEvent): void => {
    log?.write(event)
    if (event.event === 'change' && listsChanges) print(lineOf(event, sides, mode))
    if (event.event === 'warning') printWarning(event.message)
    if (event.event === 'failure') printError(event.message)
  }
  const comparing = compareOptionsOf(flags)
  const startedAt = Date.now()
  let roots: Sides<Root> | undefined
  const remember = async (outcome: SyncReport | WharfError): Promise<void> => {
    if (!roots || dryRun) return
    await recordCommandRun(wharfHome(), {
      mode,
      filters: comparing.filters,
      roots,
      startedAt,
      outcome,
    }).catch((thrown) =>
      printWarning(`The run is missing from the window's history. ${toWharfError(thrown).message}`),
    )
  }
  const report = await runSync(sides.left, sides.right, {
    ...comparing,
    mode,
    dryRun,
    ignoreExisting,
    conflict,
    force,
    copyBack,
    maxErrors,
    keepDays,
    onEvent,
    skipNewer: flags.update,
    bytesPerSecond: flags.bwlimit,
    signal: interruptSignal(),
    onProgress: printProgress,
    onOpened: (opened) => (roots = opened),
  })
    .catch(async (thrown) => {
      log?.write({ event: 'failure', path: '', message: toWharfError(thrown).message })
      await remember(toWharfError(thrown))
      throw thrown
    })
    .finally(() => log?.close())
  await remember(report)

  clearProgress()
  for (const each of report.conflicts)
    printNote(`conflict: ${each.path}: ${describeConflict(each, sides)}; ${outcomeOf(each, sides, report)}`)
  if (report.stop) printError(`${report.stop.message} ${adviceOn(report.stop, mode)}`)
  if (report.interruption)
    printError(
      report.interruption === 'cancelled'
        ? 'Cancelled.'
        : `Stopped early, after ${plural(report.failures.length, 'error')}.`,
    )
  if (flags.json) printJson(report)
  else if (!report.stop || dryRun) print(summaryOf(report, mode, keepDays))
  if (!report.ok) process.exitCode = 1
}

function lineOf({ kind, path, side, otherPath }: Change, sides: Sides<string>, mode: SyncMode): string {
  const place = mode === 'two-way' || side === 'left' ? joinLocation(sides[side], path) : path
  const detail = kind === 'rename' ? ` (was ${otherPath})` : otherPath ? ` (and ${otherPath})` : ''
  return `${kind.padEnd('remove-folder'.length)} ${place}${detail}`
}

function outcomeOf({ outcome }: Conflict, sides: Sides<string>, { dryRun }: SyncReport): string {
  if (!outcome) return 'both are left as they are'
  const kept = outcome === 'left' || outcome === 'right' ? `the one in ${sides[outcome]}` : 'both'
  return `${dryRun ? 'would keep' : 'kept'} ${kept}`
}

function adviceOn({ reason }: Stop, mode: SyncMode): string {
  const otherWay =
    mode === 'two-way' && reason !== 'all-changed' ? ', or --copy-back to put the files back' : ''
  return `Nothing was changed. Add --force to go on${otherWay}.`
}

function summaryOf(report: SyncReport, mode: SyncMode, keepDays?: number): string {
  const { dryRun, unchanged, bytes, failures, conflicts, durationMs } = report
  const open = conflicts.filter(({ outcome }) => !outcome).length
  const plain = describeCounts(report)
  const counts =
    mode === 'move'
      ? plain.replace('copied', 'moved').replace('deleted', 'there already and removed from the source')
      : plain
  const parts = [
    counts ? `${counts}${bytes > 0 ? ` (${formatBytes(bytes)})` : ''}` : 'No files changed',
    unchanged > 0 && `${plural(unchanged, 'file')} unchanged`,
    open > 0 && `${plural(open, 'conflict')} left`,
    failures.length > 0 && plural(failures.length, 'failure'),
  ].filter(Boolean)
  if (dryRun) return `Dry run, nothing written: ${parts.join('; ')}.`
  const hasKept = keepDays && report.updated + (mode === 'move' ? 0 : report.deleted) > 0
  const note = hasKept
    ? `\nWhat was replaced or deleted can be restored for ${plural(keepDays, 'day')}: see "wharf trash".`
    : ''
  return `${parts.join('; ')}; ${formatDuration(durationMs)}.${note}`
}

function openLog(path: string | undefined): { write(event: SyncEvent): void; close(): void } | undefined {
  if (path === undefined) return undefined
  if (parseLocation(path).kind !== 'local' && !isAbsolute(path)) {
    throw new WharfError('usage', `${path}: the log is appended to, so it must be a file on this computer`)
  }
  const file = path === '-' ? STANDARD_ERROR : openSync(path, 'a')
  let isBroken = false
  return {
    write(event) {
      const line = JSON.stringify({ time: new Date().toISOString(), ...event })
      try {
        if (file === STANDARD_ERROR) printNote(line)
        else if (!isBroken) writeSync(file, `${line}\n`)
      } catch (thrown) {
        isBroken = true
        printWarning(`The log ends here. ${toWharfError(thrown, path).message}`)
      }
    },
    close: () => file === STANDARD_ERROR || closeSync(file),
  }
}
