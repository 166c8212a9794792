import type { ImportJob } from '../../../shared/calls/imports'
import type { Progress } from '../../../shared/calls/jobs'
import { plural } from '../../../shared/format'
import { splitLocation } from '../../../shared/location'
import { throttle } from '../../base/throttle'
import { saveReport } from '../../sessions/store/reports'
import { beginImport, endImport, undoImport, type RunningImport } from '../../sessions/store/running-imports'
import type { EngineContext } from '../../base/context'
import { housekeeping } from '../sessions/housekeeping'
import { sessionFilesThread } from '../../sessions/store/session-files-thread'

interface ImportArguments {
  locations: string[]
  sessionId?: string
  variables?: Record<string, string>
  reopen?: boolean
  /** For a new session. */
  name?: string
}

const ANNOUNCE_INTERVAL_MS = 250

export async function startImport(engine: EngineContext, args: ImportArguments): Promise<ImportJob> {
  const { locations, variables } = args
  const running = await begin(engine, args)
  const { sessionId } = running
  const subject = locations.length === 1 ? nameOf(locations[0]!) : plural(locations.length, 'file')
  const title = `Importing ${subject}`
  const announceRows = throttle(ANNOUNCE_INTERVAL_MS, () => engine.emit('sessions:changed', { sessionId }))

  const started = engine.jobs.start({ title, subject: sessionId }, async ({ signal, report }) => {
    function announce(progress: Progress): void {
      report(progress)
      announceRows()
    }
    try {
      const thread = sessionFilesThread(engine, { signal, report: announce })
      const result = await thread.call('importFiles', { running, locations, variables })
      signal.throwIfAborted()
      saveReport(engine.database, subject, result)
      endImport(engine.database, running)
      return result
    } catch (thrown) {
      await undoImport(engine.database, running)
      housekeeping(engine)()
      throw thrown
    } finally {
      announceRows.cancel()
      engine.emit('sessions:changed', { sessionId })
    }
  })
  return { ...started, sessionId }
}

async function begin({ database, home }: EngineContext, args: ImportArguments): Promise<RunningImport> {
  const { locations, sessionId, variables, reopen, name = sessionNameFor(locations) } = args
  if (sessionId) return beginImport(database, { sessionId })
  if (!reopen) return beginImport(database, { name })
  const { originOf, sessionFrom, setOrigin } = await import('../../sessions/store/origins')
  const origin = await originOf(locations, variables, home)
  const earlier = origin && sessionFrom(database, origin)
  const running = beginImport(database, earlier ? { sessionId: earlier } : { name })
  if (origin) setOrigin(database, running.sessionId, origin)
  return running
}

/** `/tmp/shop.har.gz` gives `shop`. */
function sessionNameFor(locations: string[]): string {
  const first =
    locations.find((location) => !/postman_(?:environment|globals)/.test(location)) ?? locations[0]!
  const name = nameOf(first).replace(/(?:\.(?:har|json|ndjson|jsonl|postman_collection|gz|zst|zip))+$/i, '')
  return name.slice(0, 200) || 'Import'
}

export function nameOf(location: string): string {
  return splitLocation(location).name || location
}
