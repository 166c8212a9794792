import { z } from 'zod'
import { MAX_RECORDED_BODY_BYTES } from '../exchange'
import type { CertificateFailure } from '../certificate-failures'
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
  /** Whether clients must give a password. Unless set, they must if `address` is beyond loopback. */
  needsPassword: z.boolean().optional(),
  /** Without it, the capture is schema-only: no exchange is stored. */
  keepBodies: z.boolean(),
  maxSamples: z.int().min(1).optional(),
  maxBodyBytes: z.int().min(1).max(MAX_RECORDED_BODY_BYTES).optional(),
  timeoutSeconds: z.number().min(0).max(86_400).optional(),
  include: hosts.optional(),
  passThrough: hosts.optional(),
  blockOthers: z.boolean().optional(),
  insecure: z.boolean().optional(),
  /** Upstreams whose certificates are not verified, while all others are. */
  insecureHosts: hosts.optional(),
  /** A PEM file of further authorities to trust upstream. */
  upstreamCaFile: z.string().optional(),
  /** A folder or bucket that also gets the exchanges. */
  output: z.string().optional(),
  rollSeconds: z.number().positive().max(86_400).optional(),
})

export type CaptureSettings = z.infer<typeof captureSettings>

const remedy = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('trust-authority'), file: z.string().min(1) }),
  z.object({ kind: z.enum(['skip-check', 'pass-through']), host: hosts.element }),
])

/** What a running capture can do about a certificate failure. */
export type Remedy = z.infer<typeof remedy>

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
  /** The hosts whose latest exchange failed on a certificate, newest first. */
  certificateFailures: CertificateFailure[]
  /** It stopped by itself, at `maxSamples`. */
  reachedLimit: boolean
  /** The user has seen how it ended. */
  isDismissed: boolean
}

export interface CaptureSetup {
  clients: ClientSetup[]
  /** Only for a forward proxy. */
  certificateFile?: string
  canOpenBrowser: boolean
  /** Only for a proxy that asks for a password. */
  phone?: PhoneSetup
}

export interface PhoneSetup {
  user: string
  password: string
  /** The setup page, at each address where another device may reach this computer. Whoever opens it learns the password. */
  pageUrls: string[]
  /** The SHA-256 of the authority's certificate, for a forward proxy. */
  fingerprint?: string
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
      /** For a proxy that needs one. Unless set, one is made up. It is never stored. */
      password: z.string().optional(),
    }),
  ).returns<CaptureInfo>(),
  /** While paused, traffic passes but is not recorded. */
  'capture:pause': call(sessionRef.extend({ isPaused: z.boolean() })).returns<void>(),
  'capture:stop': call(sessionRef).returns<void>(),
  /** Takes effect at once, and stays in the session's settings. */
  'capture:remedy': call(sessionRef.extend({ remedy })).returns<void>(),
  /** Checks a certificate authority's file and copies it into the data folder. Gives the copy's path. */
  'capture:keepAuthority': call(z.object({ file: z.string().min(1) })).returns<string>(),
  /** Hides the notice of how a capture ended. */
  'capture:dismiss': call(sessionRef).returns<void>(),
  'capture:setup': call(sessionRef).returns<CaptureSetup>(),
  'capture:openBrowser': call(sessionRef).returns<void>(),
}

export interface CaptureEvents {
  'capture:changed': { sessionId: string }
}
