import { z } from 'zod'
import type { MockLogEntry, MockSettings, RecordingCounts } from '../mock'
import type { DriftReport, MergeResult, SpecDiff, ValidationReport, WithWarnings } from '../review'
import { call } from './define'
import type { JobRef } from './jobs'
import { exampleMode } from './masking'
import { sessionRef } from './sessions'

const location = z.string().min(1)
const findingIds = z.array(z.string().max(64)).max(100_000)
const serverKind = z.enum(['mock', 'swagger', 'redoc'])
const mockRef = sessionRef.extend({
  fallback: z.string().max(2000).optional(),
  validate: z.boolean().optional(),
})

const specSource = z.discriminatedUnion('kind', [
  /** A session's description, with the user's edits. */
  sessionRef.extend({ kind: z.literal('spec') }),
  /** What a session's traffic alone gives. */
  sessionRef.extend({ kind: z.literal('traffic') }),
  z.object({ kind: z.literal('file'), location }),
])

/** The session has the traffic. */
const driftRef = sessionRef.extend({ spec: specSource })

export type SpecSource = z.infer<typeof specSource>
export type ServerKind = z.infer<typeof serverKind>

/** A mock or documentation server that follows a session's description. */
export interface SpecServer {
  sessionId: string
  kind: ServerKind
  url: string
  /** Why it still serves an earlier text. */
  problem?: string
  /** Of a mock. */
  lastRequest?: MockLogEntry
  settings?: MockSettings
  /** Set for a mock that replays its session. `stored` is how many exchanges the session had then. */
  replay?: RecordingCounts & { stored: number }
}

export interface LoggedRequest extends MockLogEntry {
  /** Counts from 1. */
  number: number
  /** Milliseconds since the epoch. */
  time: number
}

export const reviewCalls = {
  'review:drift': call(driftRef).returns<JobRef<DriftReport & WithWarnings>>(),
  /** Changes the description, or its file, to say what the traffic showed. */
  'review:accept': call(driftRef.extend({ ids: findingIds })).returns<JobRef<void>>(),
  'review:dismissed': call(z.object({ spec: specSource })).returns<string[]>(),
  /** `notes`, by id, say what each finding is, for readers of the project file. */
  'review:dismiss': call(
    z.object({
      spec: specSource,
      ids: findingIds,
      isDismissed: z.boolean(),
      notes: z.record(z.string(), z.string().max(1000)).optional(),
    }),
  ).returns<void>(),

  /** With `observed`, what the new side lacks was not seen, rather than removed. By default, only for traffic. */
  'review:diff': call(
    z.object({ before: specSource, after: specSource, observed: z.boolean().optional() }),
  ).returns<JobRef<SpecDiff & WithWarnings>>(),
  'review:validate': call(z.object({ location })).returns<JobRef<ValidationReport>>(),
  'review:merge': call(z.object({ sources: z.array(specSource).min(2).max(100), output: location })).returns<
    JobRef<MergeResult>
  >(),
  'review:site': call(
    sessionRef.extend({ output: location, title: z.string().max(500), examples: exampleMode.optional() }),
  ).returns<JobRef<{ endpoints: number }>>(),

  'review:servers': call(z.void()).returns<SpecServer[]>(),
  /** Gives the server that is running already, if there is one. */
  'review:startServer': call(sessionRef.extend({ kind: serverKind })).returns<SpecServer>(),
  /** Starts the session's mock with its traffic, in place of one that is running. */
  'review:replay': call(mockRef).returns<JobRef<SpecServer>>(),
  'review:restartReplay': call(sessionRef).returns<void>(),
  'review:configureMock': call(mockRef).returns<void>(),
  /** The latest requests to the session's mock, oldest first. */
  'review:mockLog': call(sessionRef).returns<LoggedRequest[]>(),
  'review:stopServer': call(sessionRef.extend({ kind: serverKind })).returns<void>(),
}

export interface ReviewEvents {
  'review:serversChanged': SpecServer[]
  'review:dismissedChanged': undefined
}
