import { z } from 'zod'
import { EXAMPLE_MODES, type ExampleMode } from '../secrets/personal/kinds'
import type { MaskingReport } from '../secrets/report'
import { call } from './define'
import type { JobRef } from './jobs'
import { sessionRef } from './sessions'

export const exampleMode = z.enum(EXAMPLE_MODES)

const secretName = sessionRef.extend({
  name: z
    .string()
    .trim()
    .max(200)
    .regex(/[\p{L}\d]/u, 'A name needs a letter or a digit.'),
})

const trafficScan = sessionRef.extend({
  /** All of the session's exchanges unless set. */
  seqs: z.array(z.int()).optional(),
  examples: exampleMode,
})

export type TrafficScan = z.infer<typeof trafficScan>

export interface MaskingSettings {
  /** For the spec that the session generates. */
  examples: ExampleMode
  /** Further names of fields, headers and parameters to mask. */
  secrets: string[]
  /** The project file that keeps those names, or will. Without one, the session does. */
  file?: string
}

export const maskingCalls = {
  'masking:settings': call(sessionRef).returns<MaskingSettings>(),
  'masking:setExamples': call(sessionRef.extend({ examples: exampleMode })).returns<void>(),
  'masking:addSecret': call(secretName).returns<void>(),
  'masking:removeSecret': call(sessionRef.extend({ name: z.string() })).returns<void>(),
  /** What an export or a site would mask, and what it would leave. It writes nothing. */
  'masking:scanTraffic': call(trafficScan).returns<JobRef<MaskingReport>>(),
  /** What is kept out of the session's spec, and what looks secret in its text. */
  'masking:scanSpec': call(sessionRef).returns<JobRef<MaskingReport>>(),
}
