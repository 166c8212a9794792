import type { DesktopBridge, WindowEvents } from '../../shared/bridge'
import type { JobRef, JobState } from '../../shared/calls/jobs'
import type { ArgsOf, CallName, ResultOf } from '../../shared/contract'
import type { DesktopArgs, DesktopCallName, DesktopResult } from '../../shared/desktop'
import { unwrap } from '../../shared/errors'
import { webBridge } from './web-bridge'

/** Absent in a browser. */
export const desktopBridge: DesktopBridge | undefined = Reflect.get(window, 'wharf')
export const isDesktop: boolean = desktopBridge !== undefined

const bridge = desktopBridge ?? webBridge
const listeners = new Map<string, Set<(payload: never) => void>>()

bridge.listen(({ name, payload }) => {
  for (const listener of listeners.get(name) ?? []) listener(payload as never)
})

/** Asks the engine. Fails with a `WharfError` whose message can be shown as it is. */
export async function call<Name extends CallName>(name: Name, args: ArgsOf<Name>): Promise<ResultOf<Name>>
export async function call<Name extends CallName>(
  name: void extends ArgsOf<Name> ? Name : never,
): Promise<ResultOf<Name>>
export async function call(name: CallName, args?: unknown): Promise<unknown> {
  return unwrap(await bridge.call(name, args))
}

/** Asks the desktop. Only where `isDesktop`. */
export async function callDesktop<Name extends DesktopCallName>(
  name: Name,
  args?: DesktopArgs<Name>,
): Promise<DesktopResult<Name>> {
  return unwrap(await bridge.call(name, args)) as DesktopResult<Name>
}

/** Listens until the returned function is called. */
export function onEvent<Name extends keyof WindowEvents>(
  name: Name,
  listener: (payload: WindowEvents[Name]) => void,
): () => void {
  const set = listeners.get(name) ?? new Set()
  listeners.set(name, set.add(listener))
  return () => void set.delete(listener)
}

/** The result of a job, as in `await finished(call('imports:demo'))`. The status bar shows its progress. */
export async function finished<Result>(job: JobRef<Result> | Promise<JobRef<Result>>): Promise<Result> {
  const { jobId } = await job
  if (!isDesktop) await untilEnded(jobId)
  return (await call('jobs:wait', { jobId })) as Result
}

/** A browser opens only six connections to a host. Long polls could use them all and block a cancel request. */
function untilEnded(jobId: string): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      for (const stop of stops) stop()
      resolve()
    }
    const endUnlessAmong = (jobs: JobState[]): unknown => jobs.some(({ id }) => id === jobId) || end()
    const stops = [onEvent('jobs:changed', endUnlessAmong), onEvent('host:engineStatus', end)]
    call('jobs:list').then(endUnlessAmong, end)
  })
}

/** Opens a web address in the user's browser. */
export async function openLink(url: string): Promise<void> {
  if (isDesktop) await callDesktop('desktop:openLink', { url })
  else window.open(url, '_blank', 'noopener,noreferrer')
}

/** Logs a renderer error, for bug reports. */
export function logError(thrown: unknown): void {
  console.error(thrown)
  if (isDesktop)
    callDesktop('desktop:logFault', { stack: String(Object(thrown).stack ?? thrown) }).catch(() => {})
}
