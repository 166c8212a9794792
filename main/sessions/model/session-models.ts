import type { DocumentFormat } from '../../openapi/generate'
import type { EngineContext } from '../../base/context'
import { engineThread } from '../../base/engine-thread'
import type { EndpointsWorker } from './endpoints.worker'
import type { DocumentOptions } from './session-model'

interface SessionModels {
  /** The generated description, of everything that was in the database when it was asked for. */
  text(sessionId: string, format: DocumentFormat, options?: DocumentOptions): Promise<string>
}

/** The thread that holds the sessions' summaries. */
export const inferenceThread = engineThread<EndpointsWorker>('endpoints', (thread) => thread.call('close'))

/** Worked out off the engine's thread. */
export function sessionModels(engine: EngineContext): SessionModels {
  return { text: (...args) => inferenceThread(engine).call('text', ...args) }
}
