import type { importCalls } from '../../../shared/calls/imports'
import { packagePath } from '../../base/paths'
import { listCollections } from '../../sessions/store/collections'
import { describeFiles, openVariableChange } from '../../sessions/store/import-session'
import { listReports } from '../../sessions/store/reports'
import type { EngineContext } from '../../base/context'
import type { Handlers } from '../handler-types'
import { sessionFilesThread } from '../../sessions/store/session-files-thread'
import { runImport, startImport } from './start-import'

export function importHandlers(engine: EngineContext): Handlers<typeof importCalls> {
  const { database, jobs } = engine
  return {
    'imports:start': (args) => startImport(engine, args),
    'imports:demo': () =>
      startImport(engine, {
        locations: [packagePath('resources', 'demo-capture.har')],
        name: 'Demo capture',
        reopen: true,
      }),
    'imports:reports': ({ sessionId }) => listReports(database, sessionId),
    'imports:variables': ({ locations }) =>
      jobs.start({ title: 'Looking through the files' }, (job) =>
        sessionFilesThread(engine, job).call('unresolvedVariables', locations),
      ),
    'imports:collections': ({ sessionId }) =>
      listCollections(database, sessionId).map(({ id, name, variables }) => ({ id, name, variables })),
    'imports:setVariables': (change) => runImport(engine, openVariableChange(database, change)),
    'imports:export': (request) =>
      jobs.start(
        { title: `Exporting ${describeFiles([request.location])}`, subject: request.sessionId },
        (job) => sessionFilesThread(engine, job).call('exportSession', request),
      ),
  }
}
