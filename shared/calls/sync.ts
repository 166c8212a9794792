import { z } from 'zod'
import { COMPARISONS, MAX_KEEP_DAYS, STRATEGIES } from '../sync'
import {
  PAIR_MODES,
  PREVIEW_GROUPS,
  type ConflictContent,
  type KeptPage,
  type OpenConflicts,
  type PairInfo,
  type PairSettings,
  type PreviewPage,
  type Resolved,
  type RunDetails,
  type RunSummary,
} from '../sync-pairs'
import { call } from './define'
import type { JobRef } from './jobs'

const amount = z.number().min(0).optional()
const side = z.enum(['left', 'right'])
const ofPair = z.object({ pairId: z.string() })

const pairSettings = z.object({
  name: z.string().trim().min(1).max(200),
  left: z.string().min(1),
  right: z.string().min(1),
  mode: z.enum(PAIR_MODES),
  compare: z.enum(COMPARISONS).optional(),
  conflict: z.enum(STRATEGIES).optional(),
  filters: z
    .object({
      include: z.array(z.string()).optional(),
      exclude: z.array(z.string()).optional(),
      minSize: amount,
      maxSize: amount,
      minAgeMs: amount,
      maxAgeMs: amount,
    })
    .optional(),
  bytesPerSecond: z.number().positive().optional(),
  keepDays: z.int().min(0).max(MAX_KEEP_DAYS).optional(),
  everyMinutes: z.number().positive().max(10_080).optional(),
  onChange: z.boolean().optional(),
}) satisfies z.ZodType<PairSettings>

const form = z.object({
  encoding: z.enum(['utf-8', 'utf-16le', 'utf-16be']),
  hasMark: z.boolean(),
  lineEnd: z.enum(['\n', '\r\n']),
  isMixed: z.boolean().optional(),
})
const decided = z.object({ path: z.string(), fingerprint: z.string() })
const decision = z.union([
  decided.extend({ outcome: z.enum(['left', 'right', 'both']) }),
  decided.extend({ outcome: z.literal('merged'), text: z.string(), form }),
])

export type ConflictDecision = z.infer<typeof decision>

/** The subject of every job is the pair. */
export const syncCalls = {
  'sync:pairs': call(z.void()).returns<PairInfo[]>(),
  /** Without `pairId`, adds a pair. */
  'sync:savePair': call(
    z.object({ pairId: z.string().optional(), settings: pairSettings }),
  ).returns<PairInfo>(),
  /** Touches no file on either side. */
  'sync:deletePair': call(ofPair).returns<void>(),
  'sync:run': call(ofPair).returns<JobRef<RunSummary>>(),

  /** Plans a run and writes nothing. The plan is then read with `sync:preview`. */
  'sync:compare': call(ofPair.extend({ copyBack: z.boolean().optional() })).returns<JobRef<void>>(),
  'sync:preview': call(
    ofPair.extend({
      offset: z.int().min(0),
      limit: z.int().min(0).max(2000),
      group: z.enum(PREVIEW_GROUPS).optional(),
      search: z.string().optional(),
      collapsed: z.array(z.string()).optional(),
    }),
  ).returns<PreviewPage | null>(),
  /** Switches what is at or beneath a row, of what the given group and search show. */
  'sync:switch': call(
    ofPair.extend({
      path: z.string(),
      isOn: z.boolean(),
      group: z.enum(PREVIEW_GROUPS).optional(),
      search: z.string().optional(),
    }),
  ).returns<void>(),
  /** Does what is switched on and still holds. If the plan came with a stop, this confirms it. */
  'sync:applyPreview': call(ofPair).returns<JobRef<RunSummary>>(),

  'sync:conflicts': call(ofPair).returns<OpenConflicts>(),
  /** The fingerprint serves only as a cache key: a changed conflict makes a new request. */
  'sync:conflictContent': call(ofPair.extend(decided.shape)).returns<ConflictContent>(),
  /** Looks at both sides again, and carries out the decisions that still hold. */
  'sync:resolve': call(ofPair.extend({ decisions: z.array(decision) })).returns<JobRef<Resolved>>(),

  'sync:history': call(ofPair).returns<RunSummary[]>(),
  'sync:runDetails': call(z.object({ runId: z.string() })).returns<RunDetails>(),
  'sync:kept': call(ofPair.extend({ search: z.string().optional() })).returns<KeptPage>(),
  'sync:restore': call(
    ofPair.extend({ files: z.array(z.object({ side, runId: z.string(), key: z.string() })) }),
  ).returns<JobRef<void>>(),
  'sync:emptyTrash': call(ofPair).returns<JobRef<void>>(),
}

export interface SyncEvents {
  'sync:changed': { pairId: string }
  'sync:previewChanged': { pairId: string }
  /** A run met a failure or a conflict that the run before it had not. */
  'sync:attention': { pairId: string; run: RunSummary }
}
