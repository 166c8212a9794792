import type { ImportJob } from '../../shared/calls/imports'
import { isErrorOfKind } from '../../shared/errors'
import { parseLocation } from '../../shared/location'
import { IMPORT_CANCELLED } from '../../shared/traffic-files'
import { navigate, useNavigation } from '../app/navigation'
import { call, callDesktop, finished, isDesktop } from '../engine/client'
import { pickPaths } from '../engine/files'
import { loadSessions, openSession, useSessions } from '../sessions/store'
import { showToast } from '../ui/toasts'
import { importsOf, updateImports } from './store'
import { describeAdded, describeProblems } from './summary'

const FILTERS = [
  {
    name: 'Traffic and descriptions',
    extensions: [
      'har',
      'json',
      'ndjson',
      'jsonl',
      'gz',
      'zst',
      'zip',
      'yaml',
      'yml',
      'chlsj',
      'saz',
      'mitm',
      'flow',
      'flows',
    ],
  },
  { name: 'All files', extensions: ['*'] },
]

/** Imports files and folders into a new session, or into `sessionId`. A description gets a session of its own. */
export async function openFiles(locations: string[], sessionId?: string): Promise<void> {
  if (locations.length === 0) return
  const specs = sessionId ? [] : await descriptionsAmong(locations)
  for (const spec of specs) {
    // In a browser, a local path may be an uploaded copy, to which saving would be pointless.
    await (
      await import('../spec/open-spec')
    ).openSpec(spec, isDesktop || parseLocation(spec).kind !== 'local')
  }
  const traffic = locations.filter((location) => !specs.includes(location))
  if (traffic.length > 0) {
    const request = await withVariables(traffic)
    if (!request) return
    // Comparing the files with an earlier import comes before the job, and can be cancelled too.
    const job = await call('imports:start', { ...request, sessionId, reopen: true }).catch(tellIfCancelled)
    if (!job) return
    await follow(job)
  }
  if (isDesktop) await callDesktop('desktop:addRecentFiles', { paths: locations })
}

async function descriptionsAmong(locations: string[]): Promise<string[]> {
  const found: string[] = []
  for (const location of locations.filter((name) => /\.(?:json|ya?ml)$/i.test(name))) {
    // A file that cannot be read is left to the import, which says why.
    if (await call('spec:recognise', { location }).catch(() => false)) found.push(location)
  }
  return found
}

export async function chooseAndOpenFiles(sessionId?: string): Promise<void> {
  await openFiles(await pickPaths({ what: 'files', title: 'Open traffic', filters: FILTERS }), sessionId)
}

export async function chooseAndOpenFolder(): Promise<void> {
  await openFiles(await pickPaths({ what: 'folder', title: 'Open a folder of traffic' }))
}

export async function openDemo(): Promise<void> {
  await follow(await call('imports:demo'))
}

export async function showReport(sessionId: string): Promise<void> {
  await (await import('./report-dialog')).showReportDialog(sessionId)
}

export async function changeVariables(sessionId: string): Promise<void> {
  const collections = await call('imports:collections', { sessionId })
  if (collections.length === 0)
    return showToast({ tone: 'info', message: 'This session keeps no Postman collection with variables.' })
  const change = await (await import('./change-variables')).askForChange(collections)
  if (change) await follow(await call('imports:setVariables', { sessionId, ...change }))
}

/** Prompts for undefined Postman variables. Returns undefined if the user cancels. */
async function withVariables(
  locations: string[],
): Promise<{ locations: string[]; variables?: Record<string, string> } | undefined> {
  if (locations.every((location) => /\.(?:har|ndjson|chlsj|saz|mitm|flows?)(?:\.gz|\.zst)?$/i.test(location)))
    return { locations }
  const names = await finished(call('imports:variables', { locations }))
  return names.length === 0
    ? { locations }
    : (await import('./variables-dialog')).askForVariables(locations, names)
}

function tellIfCancelled(thrown: unknown): void {
  if (!isErrorOfKind(thrown, 'cancelled')) throw thrown
  showToast({ tone: 'info', message: IMPORT_CANCELLED })
}

async function follow(job: ImportJob): Promise<void> {
  const { jobId, sessionId } = job
  const addressBefore = useNavigation.getState().address
  let isShown = false
  function showOnceThereAreRows(): void {
    if (isShown || !useSessions.getState().sessions?.find(({ id }) => id === sessionId)?.exchangeCount) return
    isShown = true
    openSession(sessionId)
  }

  updateImports(sessionId, { jobIds: [...importsOf(sessionId).jobIds, jobId] })
  const stopWatching = useSessions.subscribe(showOnceThereAreRows)
  try {
    const report = await finished(job)
    await loadSessions()
    updateImports(sessionId, { report, isDismissed: false })
    // Problems stay in view, in the session's banner.
    if (describeProblems(report) && useNavigation.getState().address.id === sessionId) return
    showToast({
      tone: describeProblems(report) ? 'warning' : 'success',
      message: describeAdded(report),
      action: { label: 'Report', run: () => showReport(sessionId) },
    })
  } catch (thrown) {
    if (useNavigation.getState().address.id === sessionId) navigate(addressBefore)
    tellIfCancelled(thrown)
  } finally {
    stopWatching()
    updateImports(sessionId, { jobIds: importsOf(sessionId).jobIds.filter((id) => id !== jobId) })
  }
}
