import type { ExportRequest, ImportReport } from '../../../shared/calls/imports'
import type { Progress } from '../../../shared/calls/jobs'
import { WharfError } from '../../../shared/errors'
import { withDatabase } from '../../base/with-database'
import { serveParent } from '../../base/workers'
import { exportSession } from './export-session'
import { importFiles, type ImportRequest } from './import-files'
import { unresolvedVariables } from './unresolved-variables'
import type { WorkContext } from './work-context'

/** Moves traffic between files and sessions. One thread does one piece of work. */
export interface SessionFilesWorker {
  importFiles(home: string, request: ImportRequest): Promise<ImportReport>
  unresolvedVariables(home: string, locations: string[]): Promise<string[]>
  exportSession(home: string, request: ExportRequest): Promise<number>
  /** Asks instead of ending the thread, which might be holding the database's write lock. */
  cancel(): void
}

export interface SessionFilesParent {
  progress(progress: Progress): void
}

const controller = new AbortController()

const parent = serveParent<SessionFilesParent>({
  importFiles: (home, request) =>
    withDatabase(home, (database) => importFiles(database, request, contextOf(home))),
  unresolvedVariables: (home, locations) => unresolvedVariables(locations, contextOf(home)),
  exportSession: (home, request) =>
    withDatabase(home, (database) => exportSession(database, request, contextOf(home))),
  cancel: () => controller.abort(new WharfError('cancelled', 'Cancelled.')),
} satisfies SessionFilesWorker)

function contextOf(home: string): WorkContext {
  return { home, signal: controller.signal, onProgress: (progress) => parent.notify('progress', progress) }
}
