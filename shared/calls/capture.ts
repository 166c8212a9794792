import { z } from 'zod'
import { MAX_RECORDED_BODY_BYTES } from '../exchange'
import type { ClientSetup } from '../client-setup'
import { call } from './define'
import { sessionRef } from './sessions'

const hosts = z.array(z.string().trim().min(1).max(300)).max(1000)

const captureSettings = z.object({
  /** The API behind a reverse proxy. Without it, the proxy is a forward one. */
  target: z.string().max(2000).optional(),
  /** With `target`: it is a forward proxy as well, which records only that API. */
  alsoForward: z.boolean().optional(),
  /** 0 picks a free one. */
  port: z.int().min(0).max(65_535),
  address: z.string().optional(),
  /** Without it, the capture is schema-only: no exchange is stored. */
  keepBodies: z.boolean(),
  maxSamples: z.int().min(1).optional(),
  maxBodyBytes: z.int().min(1).max(MAX_RECORDED_BODY_BYTES).optional(),
  timeoutSeconds: z.number().min(0).max(86_400).optional(),
  include: hosts.optional(),
  passThrough: hosts.optional(),
  blockOthers: z.boolean().optional(),
  insecure: z.boolean().optional(),
  /** A PEM file of further authorities to trust upstream. */
  upstreamCaFile: z.string().optional(),
  /** A folder or bucket that also gets the exchanges. */
  output: z.string().optional(),
  rollSeconds: z.number().positive().max(86_400).optional(),
})

export type CaptureSettings = z.infer<typeof captureSettings>

/** `interrupted` means that its process was killed. */
export type CaptureStatus = 'active' | 'paused' | 'completed' | 'interrupted'

export interface CaptureInfo {
  sessionId: string
  settings: CaptureSettings
  status: CaptureStatus
  /** The proxy's own address. */
  url: string
  startedBy: 'window' | 'command-line'
  /** ISO 8601. */
  startedAt: string
  /** Exchanges recorded, the failed ones included. */
  samples: number
  /** The samples that were recorded schema-only, and so are not among the session's exchanges. */
  unstored: number
  failures: number
  /** Exchanges that were served but could not be recorded. */
  dropped: number
  /** What is wrong with recording, if anything is. */
  problem?: string
}

export interface CaptureSetup {
  clients: ClientSetup[]
  /** Only for a forward proxy. */
  certificateFile?: string
  canOpenBrowser: boolean
}

export const captureCalls = {
  /** Those of every process that uses this data folder, newest first. */
  'capture:list': call(z.void()).returns<CaptureInfo[]>(),
  /** Records into `sessionId`, or else into a new session. */
  'capture:start': call(
    z.object({
      settings: captureSettings,
      sessionId: z.string().optional(),
      name: z.string().trim().max(200).optional(),
    }),
  ).returns<CaptureInfo>(),
  /** While paused, traffic passes but is not recorded. */
  'capture:pause': call(sessionRef.extend({ isPaused: z.boolean() })).returns<void>(),
  'capture:stop': call(sessionRef).returns<void>(),
  'capture:setup': call(sessionRef).returns<CaptureSetup>(),
  'capture:openBrowser': call(sessionRef).returns<void>(),
}

export interface CaptureEvents {
  'capture:changed': { sessionId: string }
}
