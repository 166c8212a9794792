import { z } from 'zod'
import type { Claim, ProbePlan, ProbeReport } from '../probe'
import { call } from './define'
import type { JobRef } from './jobs'
import { sessionRef } from './sessions'

const probeRequest = sessionRef.extend({
  /** Without it, all of the session's. */
  endpointId: z.string().optional(),
  target: z.string().min(1),
  /** Each as `Name: value`. */
  headers: z.array(z.string()).default([]),
  allowWrites: z.boolean().default(false),
  rate: z.number().positive().optional(),
  budget: z.int().positive().optional(),
})

export type ProbeRequest = z.output<typeof probeRequest>

export interface ProbeResult extends ProbeReport {
  /** The project file, if the proofs went there. */
  file?: string
  /** Why the proofs could not be kept, if they could not. */
  unsaved?: string
}

export const probeCalls = {
  /** Sends nothing. */
  'probe:plan': call(probeRequest).returns<JobRef<ProbePlan>>(),
  /** A cancelled probe cleans up, and still gives its report. */
  'probe:run': call(probeRequest).returns<JobRef<ProbeResult>>(),
  'probe:claims': call(sessionRef.extend({ endpointId: z.string() })).returns<Claim[]>(),
}
