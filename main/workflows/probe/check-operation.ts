// Runs the trials of one operation. A refusal counts only once the unchanged request has worked after it as well.
import type { Exchange } from '../../../shared/exchange'
import { inputText } from '../../../shared/proofs'
import { unbound, type Bound } from './bound'
import { isDisguised, onlyAsks } from './effects'
import { mayChange } from './permission'
import { isRead, type Sample } from './recording'
import { Scene } from './scene'
import { applyTrial, fits, holdsIfRefused, purposeOf, type Trial } from './trials'
import { answerText, isAccepted, isPutOff, isRefused } from './verdict'
import { Skip, type Workbench } from './workbench'
import { sendBound } from './writes'

/** Filled in as the trials go, so that a cancel loses nothing. */
export interface Outcome {
  proved: (Trial & { holds: boolean })[]
  refusals: Exchange[]
  undecided: { purpose: string; reason: string }[]
}

const MOST_FAILED_BASELINES = 3
const MOST_SAMPLES = 8

/** Fails with `Skip` if no unchanged request works. */
export async function checkOperation(
  bench: Workbench,
  samples: readonly Sample[],
  trials: readonly Trial[],
  outcome: Outcome,
): Promise<void> {
  const [unused, failures] = [new Set(samples), [] as Skip[]]
  let open = trials
  let worked = 0
  while (failures.length < MOST_FAILED_BASELINES && worked < MOST_SAMPLES) {
    const trialsOn = (sample: Sample): Trial[] => open.filter((trial) => fits(trial, sample))
    const [sample] = [...unused].sort((a, b) => trialsOn(b).length - trialsOn(a).length)
    if (!sample || trialsOn(sample).length === 0) break
    unused.delete(sample)
    const own = trialsOn(sample)
    try {
      await new Series(bench, sample, outcome).run(own)
      worked++
      open = open.filter((trial) => !own.includes(trial))
    } catch (thrown) {
      if (!(thrown instanceof Skip)) throw thrown
      failures.push(thrown)
      open = open.filter(
        (trial) =>
          !outcome.proved.some(({ subject, kind }) => subject === trial.subject && kind === trial.kind),
      )
      if (bench.distrusted.has(sample.operation)) break
    }
  }
  if (failures[0] && worked === 0) throw failures[0]
  for (const trial of failures[0] ? open : [])
    outcome.undecided.push({ purpose: purposeOf(trial), reason: failures[0]!.message })
}

/** The trials on one recorded request. */
class Series {
  /** Without one, the request goes with its recorded values. */
  #scene: Scene | undefined
  /** The request works only once on the same resources, as a DELETE does. */
  #usesUp = false
  #isUsedUp = false
  #refused: [Trial, Exchange][] = []

  constructor(
    private readonly bench: Workbench,
    private readonly sample: Sample,
    private readonly outcome: Outcome,
  ) {}

  async run(trials: readonly Trial[]): Promise<void> {
    await this.#baseline()
    for (const trial of trials) await this.#try(trial)
    if (await this.#confirm()) return
    // An earlier trial may have spoilt the resources, so each of those in doubt gets its own.
    const doubtful = this.#refused.splice(0).map(([trial]) => trial)
    this.#usesUp = true
    let canRetry = this.#scene !== undefined && doubtful.length > 0
    for (const trial of doubtful) {
      this.#isUsedUp = true
      if (canRetry) await this.#try(trial)
      if (canRetry && (canRetry = await this.#confirm())) continue
      this.outcome.undecided.push({
        purpose: purposeOf(trial),
        reason: 'The unchanged request stopped working.',
      })
    }
  }

  async #baseline(): Promise<void> {
    const { method, parameters, links } = this.sample.operation
    const isWrite = !isRead(method) && !onlyAsks(this.sample.operation)
    if (isDisguised(this.sample)) throw new Skip('It may do something else than its method says.')
    if (isWrite) this.#scene = new Scene(this.bench)
    let bound = await this.#bind()
    let exchange = await this.#send(bound, 'unchanged')
    const mayBeStale = links !== undefined || parameters.some((parameter) => parameter.in === 'path')
    if (!isWrite && mayBeStale && isRefused(exchange.response, false) && exchange.response.status !== 401) {
      this.#scene = new Scene(this.bench)
      const stale = JSON.stringify(bound.request)
      bound = await this.#bind()
      if (JSON.stringify(bound.request) !== stale) exchange = await this.#send(bound, 'with live values')
    }
    if (!isAccepted(exchange.response)) throw new Skip(failureText(exchange, bound))
    for (const subject of isPutOff(exchange.response) ? [] : bound.dropped)
      this.outcome.proved.push({ subject, kind: 'required', holds: false })
    if (!isWrite) return
    this.#usesUp =
      method === 'DELETE' || !isAccepted((await this.#send(await this.#bind(), 'unchanged, again')).response)
    this.#isUsedUp = this.#usesUp
  }

  async #try(trial: Trial): Promise<void> {
    const purpose = purposeOf(trial)
    const leaveOpen = (reason: string): void => void this.outcome.undecided.push({ purpose, reason })
    const bound = await this.#bind()
    if (!mayChange(bound, trial.subject)) return leaveOpen('Not sent, since it might then act on everything.')
    if (!applyTrial(trial, bound.request)) return
    const exchange = await this.#send({ ...bound, isChanged: true }, purpose)
    if (isRefused(exchange.response, trial.subject === 'credentials'))
      return void this.#refused.push([trial, exchange])
    if (!isAccepted(exchange.response)) return leaveOpen(`It got ${answerText(exchange)}.`)
    if (isPutOff(exchange.response) && trial.subject !== 'credentials')
      leaveOpen('It got 202, so the server may still refuse it later.')
    else this.outcome.proved.push({ ...trial, holds: !holdsIfRefused(trial) })
    // It has shown that these resources were still good.
    if (this.#usesUp) this.#recordRefusals()
    this.#isUsedUp = this.#usesUp
  }

  /** Says whether the refusals so far were due to their changes alone. */
  async #confirm(): Promise<boolean> {
    if (this.#refused.length === 0 && !(this.bench.sender.isRehearsal && !this.#usesUp)) return true
    const { response } = await this.#send(await this.#bind(), 'unchanged, to confirm the refusals')
    if (isAccepted(response)) this.#recordRefusals()
    return isAccepted(response)
  }

  #recordRefusals(): void {
    for (const [trial, exchange] of this.#refused.splice(0)) {
      this.outcome.proved.push({ ...trial, holds: holdsIfRefused(trial) })
      this.outcome.refusals.push(exchange)
    }
  }

  async #bind(): Promise<Bound> {
    const { bench, sample } = this
    if (!this.#scene) return unbound(sample, bench.requestOf(sample))
    if (this.#isUsedUp) this.#scene = new Scene(bench)
    this.#isUsedUp = false
    const bound = await this.#scene.bind(sample)
    await this.#scene.repeatForerunner(bound)
    return bound
  }

  async #send(bound: Bound, purpose: string): Promise<Exchange> {
    return (await sendBound(this.bench, bound, purpose)).exchange
  }
}

function failureText(exchange: Exchange, { dropped }: Bound): string {
  const { status } = exchange.response
  const without = [...dropped].map(inputText).join(' and ')
  if (without && status !== 401)
    return `It got ${answerText(exchange)} without ${without}, which names something that the probe cannot make itself.`
  return `The unchanged request got ${answerText(exchange)}.${status === 401 ? ' Give fresh credentials as a header.' : ''}`
}
