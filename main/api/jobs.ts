import { randomUUID } from 'node:crypto'
import type { JobRef, JobState, Progress } from '../../shared/calls/jobs'
import { settle, unwrap, WharfError, type Outcome } from '../../shared/errors'
import { throttle } from '../base/throttle'
import type { JobContext, JobRunner } from '../base/context'

interface Job {
  state: JobState
  controller: AbortController
  outcome: Promise<Outcome<unknown>>
}

const REPORT_INTERVAL_MS = 100
/** A quick job can end before its caller asks for the result. */
const KEEP_OUTCOME_MS = 60_000

export class Jobs implements JobRunner {
  readonly #running = new Map<string, Job>()
  readonly #ended = new Map<string, Job>()
  readonly #onChange: (jobs: JobState[]) => void
  readonly #onFailure: (title: string, thrown: unknown) => void
  readonly #announceSoon = throttle(REPORT_INTERVAL_MS, () => this.#announce())

  constructor(onChange: (jobs: JobState[]) => void, onFailure: (title: string, thrown: unknown) => void) {
    this.#onChange = onChange
    this.#onFailure = onFailure
  }

  start<Result>(
    about: Pick<JobState, 'title' | 'subject'>,
    work: (job: JobContext) => Promise<Result>,
  ): JobRef<Result> {
    const state: JobState = { id: randomUUID(), ...about }
    const controller = new AbortController()
    const report = (progress: Progress): void => {
      state.progress = progress
      this.#announceSoon()
    }
    const outcome = settle(async () => {
      try {
        return await work({ signal: controller.signal, report })
      } catch (thrown) {
        this.#onFailure(state.title, thrown)
        throw thrown
      }
    }).finally(() => this.#end(job))
    const job: Job = { state, controller, outcome }
    this.#running.set(state.id, job)
    this.#announce()
    return { jobId: state.id }
  }

  list(): JobState[] {
    return [...this.#running.values()].map(({ state }) => state)
  }

  async wait<Result>({ jobId }: JobRef<Result>): Promise<Result> {
    const job = this.#running.get(jobId) ?? this.#ended.get(jobId)
    if (!job) throw new WharfError('not-found', 'That work is no longer running.')
    return unwrap(await job.outcome) as Result
  }

  cancel(jobId: string): void {
    this.#running.get(jobId)?.controller.abort(new WharfError('cancelled', 'Cancelled.'))
  }

  async cancelAll(subject?: string): Promise<void> {
    const jobs = [...this.#running.values()].filter(({ state }) => !subject || state.subject === subject)
    for (const { state } of jobs) this.cancel(state.id)
    await Promise.all(jobs.map(({ outcome }) => outcome))
  }

  #end(job: Job): void {
    const { id } = job.state
    this.#running.delete(id)
    this.#ended.set(id, job)
    setTimeout(() => this.#ended.delete(id), KEEP_OUTCOME_MS).unref()
    this.#announce()
  }

  #announce(): void {
    this.#announceSoon.cancel()
    this.#onChange(this.list())
  }
}
