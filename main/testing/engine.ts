import { onTestFinished } from 'vitest'
import type { ArgsOf, CallName, EngineEvent, ResultOf } from '../../shared/contract'
import type { HostServices } from '../base/context'
import { openEngine } from '../api/engine'
import { tempFolder } from './temp'

/** A real engine, driven as the interface drives it. It closes when the test ends. */
export function testEngine(home = tempFolder(), host?: HostServices) {
  const events: EngineEvent[] = []
  const engine = openEngine({ home, host, onEvent: (event) => events.push(event) })
  let closing: Promise<void> | undefined
  const close = () => (closing ??= engine.close())
  onTestFinished(close)
  const call = <Name extends CallName>(name: Name, args?: ArgsOf<Name>) =>
    engine.call(name, args) as Promise<ResultOf<Name>>
  /** Makes a call that starts a job, and gives the job's result. */
  const runJob = async <Name extends CallName>(name: Name, args?: ArgsOf<Name>): Promise<any> =>
    engine.call('jobs:wait', await call(name, args))
  return { home, events, call, runJob, close, busyWith: engine.busyWith }
}
