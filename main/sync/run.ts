import { WharfError } from '../../shared/errors'
import { SIDES, type Sides, type SyncReport } from '../../shared/sync'
import { wharfHome } from '../base/paths'
import { RootWatch } from './apply/root-watch'
import type { RunOptions } from './options'
import { planAndApply, sidesWritten, type Run } from './passes'
import { Reporter } from './reporter'
import { keyOfLocalFolder, locationOf, withRoots, type Endpoint, type Root } from './roots'
import { withBaseline } from './state/with-baseline'
import { newRunId } from './trash/layout'

/**
 * Lists, plans and applies. What goes wrong with single files is in the report, and so is a cancellation
 * once files have begun to change. It throws if a side cannot be opened or listed.
 */
export async function runSync(left: Endpoint, right: Endpoint, given: RunOptions): Promise<SyncReport> {
  const { mode, dryRun = false, signal, retry, home = wharfHome() } = given
  if (given.bytesPerSecond !== undefined && !(given.bytesPerSecond > 0)) {
    throw new WharfError('usage', 'The bandwidth limit must be above 0.')
  }
  // A move removes the source, so files are always compared by content.
  const options = { ...given, home, compare: mode === 'move' ? 'checksum' : given.compare } as const
  const isTwoWay = mode === 'two-way'
  const reporter = new Reporter(newRunId(options.keepDays), options)
  const onWarning = (message: string): void => reporter.warn({ path: '', message })
  const onWait = (): void => options.onProgress?.({ phase: 'waiting', files: 0 })

  await withRoots({ left, right }, { home, retry, onWarning, allowsFile: !isTwoWay }, (roots) => {
    if (mode === 'move' && roots.left.isLinkToFile) {
      throw new WharfError(
        'bad-input',
        `${left}: it is a link. Move the file that it leads to, or use "wharf mv".`,
      )
    }
    options.onOpened?.(roots)
    refuseChangingHome(roots, options)
    const { runId } = reporter.report
    reporter.log({
      event: 'start',
      runId,
      mode,
      left: locationOf(roots.left),
      right: locationOf(roots.right),
      dryRun,
    })
    const access = { home, isTwoWay, isReadOnly: dryRun, signal, onWait }
    return withBaseline(roots, access, (store) =>
      planAndApply({ roots, options, reporter, watch: new RootWatch(roots) }, store),
    )
  })
  return reporter.finish()
}

/** Refuses a run that would change Wharf's data folder, whose database is open and holds secrets and sessions. */
function refuseChangingHome(roots: Sides<Root>, options: Run['options']): void {
  for (const side of options.mode === 'move' ? SIDES : sidesWritten(options)) {
    if (roots[side].fileKey === undefined && keyOfLocalFolder(roots[side], options.home) === '')
      throw new WharfError('bad-input', `${locationOf(roots[side])}: it is Wharf's own data folder`)
  }
}
