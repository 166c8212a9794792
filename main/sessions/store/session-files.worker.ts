import type { ExportRequest, ImportReport } from '../../../shared/calls/imports'
import { withDatabase } from '../../base/with-database'
import { serveJob } from '../../base/job-thread'
import { exportSession } from './export-session'
import { importFiles, type ImportRequest } from './import-files'
import { holdsFiles, type FilesToCompare } from './known-exchanges'
import { unresolvedVariables } from './unresolved-variables'
import type { WorkContext } from './work-context'

/** Moves traffic between files and sessions. One thread does one piece of work. */
export interface SessionFilesWorker {
  importFiles(request: ImportRequest): Promise<ImportReport>
  holdsFiles(files: FilesToCompare): Promise<boolean>
  unresolvedVariables(locations: string[]): Promise<string[]>
  exportSession(request: ExportRequest): Promise<number>
}

const { home, signal, report } = serveJob({
  importFiles: (request) => withDatabase(home, (database) => importFiles(database, request, context)),
  holdsFiles: (files) => withDatabase(home, (database) => holdsFiles(database, files, context)),
  unresolvedVariables: (locations) => unresolvedVariables(locations, context),
  exportSession: (request) => withDatabase(home, (database) => exportSession(database, request, context)),
} satisfies SessionFilesWorker)

const context: WorkContext = { home, signal, onProgress: report }
