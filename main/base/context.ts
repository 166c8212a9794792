// The engine's interface for its services. It is declared here because they live in lower layers than the engine.
import type { JobRef, JobState, Progress } from '../../shared/calls/jobs'
import type { EventName, Events } from '../../shared/contract'
import type { Database } from './database'

/** What only a desktop can do for the engine. */
export interface HostServices {
  moveToTrash?(path: string): Promise<void>
}

export interface JobContext {
  signal: AbortSignal
  /** May be called as often as is convenient: reports are batched. */
  report(progress: Progress): void
}

/** Runs long work, with progress and cancellation. */
export interface JobRunner {
  start<Result>(
    about: Pick<JobState, 'title' | 'subject'>,
    work: (job: JobContext) => Promise<Result>,
  ): JobRef<Result>
  list(): JobState[]
  wait<Result>(job: JobRef<Result>): Promise<Result>
  cancel(jobId: string): void
  /** Cancels every job, or those of one subject, and waits until they have cleaned up. */
  cancelAll(subject?: string): Promise<void>
}

/** What handlers and services work with. */
export interface EngineContext {
  readonly home: string
  readonly database: Database
  readonly jobs: JobRunner
  readonly host: HostServices
  /** Emits an event to the user interface, and to listeners inside the engine. */
  emit<Name extends EventName>(name: Name, payload: Events[Name]): void
  on<Name extends EventName>(name: Name, listener: (payload: Events[Name]) => void): void
  /** Runs when the engine closes, after its jobs have ended and before the database closes. */
  onClose(dispose: () => void | Promise<void>): void
  /** Registers work that quitting would interrupt. `describe` names it, or gives nothing while idle. */
  warnBeforeQuit(describe: () => string | undefined): void
}

/** Makes a service on first use and once per engine, so that several handlers can share it. */
export function perEngine<Service>(
  create: (engine: EngineContext) => Service,
): (engine: EngineContext) => Service {
  const services = new WeakMap<EngineContext, Service>()
  return (engine) => {
    if (!services.has(engine)) services.set(engine, create(engine))
    return services.get(engine)!
  }
}
