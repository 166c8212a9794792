import type { ImportJob } from '../../../shared/calls/imports'
import type { Progress } from '../../../shared/calls/jobs'
import {
  completeImport,
  describeFiles,
  openImport,
  type ImportArguments,
} from '../../sessions/store/import-session'
import type { ImportRequest } from '../../sessions/store/import-files'
import type { EngineContext } from '../../base/context'
import { throttle } from '../../base/throttle'
import { housekeeping } from '../../sessions/store/housekeeping'
import { sessionFilesThread } from '../../sessions/store/session-files-thread'

const ANNOUNCE_INTERVAL_MS = 250

export async function startImport(engine: EngineContext, args: ImportArguments): Promise<ImportJob> {
  const { locations, variables } = args
  const holdsFiles = (sessionId: string): Promise<boolean> =>
    engine.jobs.wait(
      engine.jobs.start({ title: `Comparing ${describeFiles(locations)} with an earlier import` }, (job) =>
        sessionFilesThread(engine, job).call('holdsFiles', { sessionId, locations, variables }),
      ),
    )
  const running = await openImport(engine.database, engine.home, args, holdsFiles)
  return runImport(engine, { running, locations, variables })
}

export function runImport(engine: EngineContext, request: ImportRequest): ImportJob {
  const { running, locations } = request
  const { sessionId } = running
  const title = `Importing ${describeFiles(locations)}`
  const announceRows = throttle(ANNOUNCE_INTERVAL_MS, () => engine.emit('sessions:changed', { sessionId }))

  const started = engine.jobs.start({ title, subject: sessionId }, async ({ signal, report }) => {
    function announce(progress: Progress): void {
      report(progress)
      announceRows()
    }
    try {
      const thread = sessionFilesThread(engine, { signal, report: announce })
      return await completeImport(engine.database, running, locations, async () => {
        const result = await thread.call('importFiles', request)
        signal.throwIfAborted()
        return result
      })
    } catch (thrown) {
      housekeeping(engine)()
      throw thrown
    } finally {
      announceRows.cancel()
      engine.emit('sessions:changed', { sessionId })
    }
  })
  return { ...started, sessionId }
}
