import { z } from 'zod'
import type { CollectionVariable, FileOutcome } from '../traffic-files'
import { call } from './define'
import type { JobRef } from './jobs'
import { exampleMode } from './masking'
import { sessionRef } from './sessions'

export type { FileOutcome }

export interface ImportReport {
  sessionId: string
  added: number
  /** Exchanges that were left out because the session had them already. */
  repeated: number
  files: FileOutcome[]
  warnings: string[]
  /** The first of the entries that could not be read, each with its file, place and cause. */
  skipped: string[]
  skippedCount: number
  /** Postman variables that had no value. */
  unresolved: string[]
}

export interface PastImport {
  /** ISO 8601. */
  importedAt: string
  /** The file's name, or how many there were. */
  subject: string
  report: ImportReport
}

/** Rows appear in the session while the job runs, and go again if it fails or is cancelled. */
export type ImportJob = JobRef<ImportReport> & { sessionId: string }

export interface ImportedCollection {
  id: number
  /** Its file's name. */
  name: string
  variables: CollectionVariable[]
}

const variableChange = sessionRef.extend({
  collectionId: z.int(),
  /** Others keep their values. An empty one is unset. */
  variables: z.record(z.string(), z.string()),
})

export type VariableChange = z.output<typeof variableChange>

const locations = z.array(z.string()).min(1)

const exportRequest = sessionRef.extend({
  /** All of the session's exchanges unless set. */
  seqs: z.array(z.int()).optional(),
  location: z.string().min(1),
  format: z.enum(['har', 'ndjson', 'json']),
  mask: z.boolean().default(true),
  /** With `mask`, what becomes of personal data. By default it is made up. */
  examples: exampleMode.optional(),
})

export type ExportRequest = z.output<typeof exportRequest>

export const importCalls = {
  /** Without `sessionId`, makes a session named after the first file. The job's subject is the session. */
  'imports:start': call(
    z.object({
      locations,
      sessionId: z.string().optional(),
      /** Values for Postman variables. */
      variables: z.record(z.string(), z.string()).optional(),
      /** Go back to the session that these same files made before, if there is one. */
      reopen: z.boolean().optional(),
    }),
  ).returns<ImportJob>(),
  'imports:demo': call(z.void()).returns<ImportJob>(),
  /** The reports of a session's latest imports, newest first. */
  'imports:reports': call(sessionRef).returns<PastImport[]>(),
  /** The variables that Postman collections among these files use, and that nothing in them sets. */
  'imports:variables': call(z.object({ locations })).returns<JobRef<string[]>>(),
  /** The session's Postman collections that use variables, newest first. */
  'imports:collections': call(sessionRef).returns<ImportedCollection[]>(),
  /** Reads a collection again with other values. Its new exchanges take the place of the old. */
  'imports:setVariables': call(variableChange).returns<ImportJob>(),
  /** Gives the number of exchanges written. */
  'imports:export': call(exportRequest).returns<JobRef<number>>(),
}
