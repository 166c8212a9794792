import { EventEmitter } from 'node:events'
import { dispatchChecked } from '../../shared/calls/dispatch'
import { calls, type EngineEvent } from '../../shared/contract'
import { isErrorOfKind } from '../../shared/errors'
import { closeDatabase, openDatabase } from '../base/database'
import { logFault } from '../base/log'
import type { EngineContext, HostServices } from '../base/context'
import { createHandlers } from './handlers'
import { Jobs } from './jobs'

export interface EngineOptions {
  home: string
  host?: HostServices
  onEvent(event: EngineEvent): void
}

/** The one door through which the desktop and the web host reach everything else. */
export interface Engine {
  /** Both arguments are untrusted, and are checked against the contract. */
  call(name: unknown, args: unknown): Promise<unknown>
  /** Names the work that closing now would interrupt. */
  busyWith(): string[]
  close(): Promise<void>
}

export function openEngine({ home, host = {}, onEvent }: EngineOptions): Engine {
  const listeners = new EventEmitter().setMaxListeners(0)
  const disposers: (() => void | Promise<void>)[] = []
  const quitWarnings: (() => string | undefined)[] = []
  const logIfOurs = (what: string, thrown: unknown): void => {
    if (isErrorOfKind(thrown, 'internal')) logFault(home, what, thrown)
  }
  const context: EngineContext = {
    home,
    host,
    database: openDatabase(home),
    jobs: new Jobs((jobs) => context.emit('jobs:changed', jobs), logIfOurs),
    emit(name, payload) {
      listeners.emit(name, payload)
      onEvent({ name, payload } as EngineEvent)
    },
    on: (name, listener) => void listeners.on(name, listener),
    onClose: (dispose) => void disposers.push(dispose),
    warnBeforeQuit: (describe) => void quitWarnings.push(describe),
  }
  const handlers = createHandlers(context)

  return {
    async call(name, args) {
      try {
        return await dispatchChecked(calls, handlers, name, args)
      } catch (thrown) {
        // A job's fault was logged when it happened, whether or not anyone waits for it.
        if (name !== 'jobs:wait') logIfOurs(String(name), thrown)
        throw thrown
      }
    },
    busyWith: () => [
      ...context.jobs.list().map(({ title }) => title),
      ...quitWarnings.flatMap((describe) => describe() ?? []),
    ],
    async close() {
      await context.jobs.cancelAll()
      for (let dispose = disposers.pop(); dispose; dispose = disposers.pop()) {
        try {
          await dispose()
        } catch (thrown) {
          // The others still have captures to store and servers to stop.
          logFault(home, 'Closing', thrown)
        }
      }
      closeDatabase(context.database)
    },
  }
}
