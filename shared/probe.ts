// What a probe plans and finds, as the command line and the window both show it.
import { headerValue, type Pair } from './exchange'
import { plural } from './format'
import { inputText, type OperationProofs, type Proofs } from './proofs'

export const PROBE_LIMITS = { rate: 10, loopbackRate: 100, budget: 5000 } as const

/** On every request of a probe, so that no recording takes it for a client's. */
export const PROBE_HEADER = 'X-Wharf-Probe'

export function isProbeRequest(headers: readonly Pair[]): boolean {
  return headerValue(headers, 'x-wharf-probe') !== undefined
}

export const WRITES_WARNING =
  'This makes, changes and deletes data on the server, which may set off mail, webhooks or payments. Use a server that can be thrown away.'

export interface PlannedRequest {
  method: string
  /** With its parameters' names, where the values are known only once the server has answered. */
  path: string
  /** Such as `unchanged` or `without ?limit`. */
  purpose: string
}

export interface SkippedOperation {
  operation: string
  reason: string
}

export interface ProbeHosts {
  /** The one address that gets requests. */
  target: string
  /** The recorded host whose requests they are. */
  source: string
  /** They had credentials, which are left out since the target is another host. */
  withholdsCredentials: boolean
}

export interface ProbePlan extends ProbeHosts {
  /** As they go if the server accepts every one. */
  operations: { operation: string; requests: PlannedRequest[] }[]
  skipped: SkippedOperation[]
}

/** A 5xx, which is likely a bug of the server. */
export interface ServerFault {
  operation: string
  purpose: string
  status: number
  /** With its secrets masked. */
  curl: string
}

export interface Leftover {
  /** Its path, or else the request that made it. */
  resource: string
  reason: string
}

export interface ProbeReport extends ProbeHosts {
  requests: number
  proofs: Proofs
  /** The proofs that differ from what the traffic suggested, in words. */
  changes: { operation: string; change: string }[]
  /** Nothing was concluded about these. */
  skipped: SkippedOperation[]
  /** Tests that proved nothing. */
  undecided: { operation: string; purpose: string; reason: string }[]
  faults: ServerFault[]
  /** How many resources it made. All but the `leftovers` are gone. */
  created: number
  leftovers: Leftover[]
  /** Set if it ended early. What it had proved by then holds. */
  stopped?: { cause: 'cancelled' | 'budget' | 'unavailable'; message: string }
}

/** Something that a description says of an operation's requests, and how that is known. */
export interface Claim {
  /** An `inputName`, or `credentials`. */
  subject: string
  kind: 'required' | 'nullable' | 'closed'
  holds: boolean
  basis: 'seen' | 'guessed' | 'proved'
}

const CLAIM_WORDS: Record<Claim['kind'], [no: string, yes: string]> = {
  required: ['optional', 'required'],
  nullable: ['never null', 'may be null'],
  closed: ['takes other values too', 'takes only listed values'],
}

export function subjectText(subject: string): string {
  return subject === 'credentials' ? subject : inputText(subject)
}

export function claimText({ kind, holds }: Pick<Claim, 'kind' | 'holds'>): string {
  return CLAIM_WORDS[kind][Number(holds)]!
}

export function provedClaims({ credentials, inputs = {} }: OperationProofs): Claim[] {
  return Object.entries({ credentials: { required: credentials }, ...inputs }).flatMap(([subject, proof]) =>
    Object.entries(proof).flatMap(([kind, holds]): Claim[] =>
      holds === undefined ? [] : [{ subject, kind: kind as Claim['kind'], holds, basis: 'proved' }],
    ),
  )
}

export function credentialsNote({ target, source, withholdsCredentials }: ProbeHosts): string {
  return withholdsCredentials
    ? `Credentials recorded for ${source || 'an unnamed host'} are not sent to ${target}. It gets only those that you give as a header.`
    : ''
}

export function countRequests({ operations }: ProbePlan): number {
  return operations.reduce((total, { requests }) => total + requests.length, 0)
}

export function skippedByReason(
  skipped: readonly SkippedOperation[],
): [reason: string, operations: string[]][] {
  const groups = new Map(skipped.map(({ reason }) => [reason, [] as string[]]))
  for (const { operation, reason } of skipped) groups.get(reason)!.push(operation)
  return [...groups]
}

export function describeOutcome({ proofs, requests, stopped, created, leftovers }: ProbeReport): string {
  const all = Object.values(proofs)
  const claims = `${plural(all.flatMap(provedClaims).length, 'claim')} about ${plural(all.length, 'operation')}`
  return [
    stopped?.message,
    `Proved ${all.length > 0 ? claims : 'nothing'} with ${plural(requests, 'request')}.`,
    created > 0 && leftovers.length === 0 && `Removed the ${plural(created, 'resource')} that it made.`,
  ]
    .filter(Boolean)
    .join(' ')
}
