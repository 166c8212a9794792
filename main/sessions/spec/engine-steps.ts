import type { EngineContext } from '../../base/context'
import { sessionModels } from '../model/session-models'
import type { CatchUpSteps } from './catch-up'
import { writingThread } from './threads'

/** The slow steps of catching up with a session's traffic, on the engine's threads. */
export function engineSteps(engine: EngineContext, sessionId: string, signal?: AbortSignal): CatchUpSteps {
  return {
    generate: (format, version) => sessionModels(engine).text(sessionId, format, { version }),
    mergeGenerated: (...args) => writingThread(engine, signal).call('mergeGenerated', sessionId, ...args),
    // It loads the project file's reader, which opening the engine must not.
    trafficState: async () => (await import('./traffic-state')).trafficState(engine.database, sessionId),
    learn: (...args) => writingThread(engine, signal).call('learn', sessionId, ...args),
  }
}
