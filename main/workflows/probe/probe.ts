// Asks a live server what it really requires: sends it recorded requests, and changes one thing at a time.
import { toWharfError, WharfError } from '../../../shared/errors'
import type { Exchange, Pair } from '../../../shared/exchange'
import { isLoopback } from '../../../shared/hosts'
import { claimText, PROBE_HEADER, PROBE_LIMITS, subjectText } from '../../../shared/probe'
import type { ProbeHosts, ProbePlan, ProbeReport } from '../../../shared/probe'
import type { OperationProofs } from '../../../shared/proofs'
import { asCurl } from '../../../shared/request-snippets'
import { MASK } from '../../../shared/secrets'
import { parseTarget } from '../../capture/proxy/reverse'
import { entryOf } from '../../inference/collections'
import { checkOperation, type Outcome } from './check-operation'
import { cleanUp } from './clean-up'
import { errorShapesOf } from './error-shapes'
import { isRead } from './recording'
import { Rehearsal } from './rehearsal'
import { LiveSender, pathOn, type Sender } from './sender'
import { readSubject, type Candidate, type Subject } from './subject'
import { trialsOf } from './trials'
import { Skip, Workbench } from './workbench'
import type { Selection, Traffic } from '../traffic'

export interface ProbeOptions extends Selection {
  /** The server to ask. No other gets a request, and it gets no credentials that were recorded for another. */
  target: string
  /** They replace the recorded headers of their names, such as an expired `Authorization`. */
  headers?: readonly Pair[]
  /** Also tests writes, on resources that the probe makes itself. For a server that can be thrown away. */
  allowWrites?: boolean
  /** Only the operations with these ids. Others may still be called, to make what these need. */
  operations?: readonly string[]
  /** Requests a second: 10 by default, or 100 on this computer. */
  rate?: number
  /** The most requests, 5,000 by default. Cleaning up may pass it. */
  budget?: number
  /** Accepts any certificate. */
  insecure?: boolean
  /** Certificate authorities to trust besides Node's own, as PEM. */
  upstreamCa?: string
  /** Ends it early. It still cleans up, and reports what it has proved. */
  signal?: AbortSignal
  /** `done` and `total` count operations. */
  onProgress?(progress: { done: number; total: number; requests: number; operation: string }): void
}

const STOPS = { cancelled: 'cancelled', limit: 'budget', unavailable: 'unavailable' } as const

/** Lists the requests that `probe` would send, and sends none. */
export async function planProbe(traffic: Traffic, options: ProbeOptions): Promise<ProbePlan> {
  const target = parseTarget(options.target)
  const subject = await readSubject(traffic, target, options)
  const operations: ProbePlan['operations'] = []
  const sender = new Rehearsal(
    options.budget ?? PROBE_LIMITS.budget,
    ({ method, path }, { operation, purpose, isFresh }) => {
      const shown = isFresh ? subject.model.basePath + operation.path : subject.masker.maskValue(path)
      operations.at(-1)!.requests.push({ method, path: pathOn(target, shown), purpose })
    },
  )
  const { skipped } = await run(subject, sender, options, ({ name }) =>
    operations.push({ operation: name, requests: [] }),
  )
  const isPlanned = ({ operation }: { operation: string }): boolean =>
    !skipped.some((each) => each.operation === operation)
  return {
    target: target.origin.url + target.basePath,
    source: subject.origin,
    withholdsCredentials: subject.withholdsCredentials,
    operations: operations.filter((each) => isPlanned(each) || each.requests.length > 0),
    skipped,
  }
}

/** The proofs in the report are for `generate`'s option of that name, or for `saveProofs`. */
export async function probe(traffic: Traffic, options: ProbeOptions): Promise<ProbeReport> {
  const target = parseTarget(options.target)
  const subject = await readSubject(traffic, target, options)
  const { allowWrites = false, budget = PROBE_LIMITS.budget, onProgress } = options
  const { rate = isLoopback(target.origin.hostname) ? PROBE_LIMITS.loopbackRate : PROBE_LIMITS.rate } =
    options
  if (!(rate > 0) || !(budget >= 1))
    throw new WharfError('usage', 'The rate and the budget must be above zero.')
  const faults = new Map<string, ProbeReport['faults'][number]>()
  let progress = { done: 0, total: subject.candidates.length, operation: '' }
  const sender: LiveSender = new LiveSender({
    ...options,
    target,
    allowWrites,
    rate,
    budget,
    onAnswer(exchange, { operation: { method, path }, purpose }) {
      onProgress?.({ ...progress, requests: sender.count })
      const { status } = exchange.response
      const operation = `${method} ${subject.model.basePath}${path}`
      if (status >= 500)
        faults.set(`${operation} ${purpose}`, {
          operation,
          purpose,
          status,
          curl: curlOf(exchange, subject, options),
        })
    },
  })
  const found = await run(
    subject,
    sender,
    options,
    ({ name }, done) => (progress = { ...progress, done, operation: name }),
  )
  return {
    target: target.origin.url + target.basePath,
    source: subject.origin,
    withholdsCredentials: subject.withholdsCredentials,
    requests: sender.count,
    ...found,
    faults: [...faults.values()],
  }
}

type Findings = Omit<ProbeReport, keyof ProbeHosts | 'requests' | 'faults'>

async function run(
  { catalogue, candidates, origin, masker }: Subject,
  sender: Sender,
  { target, headers: given = [], allowWrites = false, signal }: ProbeOptions,
  onOperation: (candidate: Candidate, index: number) => void,
): Promise<Findings> {
  const bench = new Workbench(catalogue, sender, allowWrites, {
    source: origin,
    target: parseTarget(target).origin.url,
    given,
  })
  const found: Findings = { proofs: {}, changes: [], skipped: [], undecided: [], created: 0, leftovers: [] }
  for (const [index, candidate] of candidates.entries()) {
    const { name, operation, samples, claims } = candidate
    const trials = trialsOf(claims)
    const skip = (reason: string): unknown => found.skipped.push({ operation: name, reason })
    if (!operation.origins.includes(origin)) skip(`It was recorded for another host than ${origin}.`)
    else if (!isRead(operation.method) && !allowWrites) skip('It writes, and writes are not allowed.')
    else if (samples.length === 0) skip('The recording has no whole request of it that worked.')
    else if (trials.length === 0) skip('The recording leaves nothing to ask.')
    else if (found.stopped) skip(found.stopped.message)
    else {
      const outcome: Outcome = { proved: [], refusals: [], undecided: [] }
      onOperation(candidate, index)
      try {
        signal?.throwIfAborted()
        await checkOperation(bench, samples, trials, outcome)
      } catch (thrown) {
        if (!(thrown instanceof Skip)) found.stopped = stopOf(thrown, signal)
        if (thrown instanceof Skip || outcome.proved.length === 0)
          skip(found.stopped?.message ?? (thrown as Skip).message)
        // What it answered may have been about something else.
        if (bench.distrusted.has(operation)) outcome.proved = outcome.refusals = []
      } finally {
        await cleanUp(bench)
      }
      addOutcome(found, candidate, outcome)
    }
  }
  // A reason may quote the server, which may quote a credential.
  const withoutGiven = (text: string): string =>
    given
      .map(([, value]) => value.split(' ').at(-1)!)
      .reduce((rest, secret) => (secret.length < 8 ? rest : rest.replaceAll(secret, MASK)), text)
  for (const each of [...found.skipped, ...found.undecided, ...bench.leftovers])
    each.reason = masker.maskValue(withoutGiven(each.reason))
  return { ...found, created: bench.created, leftovers: masker.mendValue(bench.leftovers) }
}

function stopOf(thrown: unknown, signal: AbortSignal | undefined): ProbeReport['stopped'] {
  if (signal?.aborted) return { cause: 'cancelled', message: 'Cancelled.' }
  const { kind, message } = toWharfError(thrown)
  if (!(kind in STOPS)) throw thrown
  return { cause: STOPS[kind as keyof typeof STOPS], message }
}

function addOutcome(
  found: Findings,
  { name: operation, claims }: Candidate,
  { proved, refusals, undecided }: Outcome,
): void {
  found.undecided.push(...undecided.map((each) => ({ operation, ...each })))
  if (proved.length === 0) return
  const proofs: OperationProofs = {}
  const changed = new Map<string, string[]>()
  for (const { subject, kind, holds } of new Map(
    proved.map((each) => [`${each.kind} ${each.subject}`, each]),
  ).values()) {
    if (subject === 'credentials') proofs.credentials = holds
    else ((proofs.inputs ??= {})[subject] ??= {})[kind] = holds
    if (claims.find((claim) => claim.subject === subject && claim.kind === kind)?.holds === !holds)
      entryOf(changed, claimText({ kind, holds }), () => []).push(subjectText(subject))
  }
  for (const [claim, subjects] of changed)
    found.changes.push({ operation, change: `${subjects.join(', ')}: ${claim}` })
  const errors = errorShapesOf(refusals)
  found.proofs[operation] = errors ? { ...proofs, errors } : proofs
}

/** What the user gave is masked whatever its name. */
function curlOf(exchange: Exchange, { masker }: Subject, { headers: given = [] }: ProbeOptions): string {
  const { request } = masker.mask(exchange)
  const headers = request.headers.flatMap(([name, value]): Pair[] => {
    const isBare = given.some((each) => each[0].toLowerCase() === name.toLowerCase()) && !value.includes(MASK)
    return name === PROBE_HEADER ? [] : [[name, isBare ? MASK : value]]
  })
  return asCurl({ ...request, headers })
}
