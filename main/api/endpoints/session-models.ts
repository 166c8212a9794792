import { parseExact } from '../../../shared/exact-json'
import { startWorker, type WorkerHandle } from '../../base/workers'
import type { ApiModel } from '../../inference'
import type { DocumentFormat, GeneratedDocument } from '../../openapi/generate'
import { perEngine, type EngineContext } from '../context'
import type { EndpointsWorker } from './endpoints.worker'
import type { DocumentOptions } from './session-model'

/** Each answer includes everything that was in the database when it was asked for. */
export interface SessionModels {
  model(sessionId: string): Promise<ApiModel>
  document(sessionId: string, options?: DocumentOptions): Promise<GeneratedDocument>
  /** The document as the text of a file. */
  text(sessionId: string, format: DocumentFormat, options?: DocumentOptions): Promise<string>
}

type Thread = WorkerHandle<EndpointsWorker>

/** The thread that holds the sessions' summaries. It starts on first use, and again if it has died. */
export const inferenceThread: (engine: EngineContext) => Pick<Thread, 'call'> = perEngine((engine) => {
  let current: Thread | undefined
  let isClosed = false
  engine.onClose(async () => {
    isClosed = true
    // A thread that has failed has nothing left to close.
    await current?.call('close').catch(() => {})
    await current?.stop()
  })
  return {
    call(method, ...args) {
      const thread = (current ??= startWorker('endpoints', {}, { workerData: { home: engine.home } }))
      return thread.call(method, ...args).catch(async (thrown) => {
        const isAlive = await thread.call('isAlive').catch(() => false)
        if (!isAlive && !isClosed && current === thread) current = undefined
        throw thrown
      })
    },
  }
})

/** The API model and the generated description of each capture session, worked out off the engine's thread. */
export function sessionModels(engine: EngineContext): SessionModels {
  const text: SessionModels['text'] = (sessionId, format, options) =>
    inferenceThread(engine).call('text', sessionId, format, options)
  // They cross between threads as text, since cloning would not keep an `ExactNumber` one.
  return {
    model: async (sessionId) =>
      parseExact(await inferenceThread(engine).call('modelJson', sessionId)) as unknown as ApiModel,
    document: async (sessionId, options) =>
      parseExact(await text(sessionId, 'json', options)) as unknown as GeneratedDocument,
    text,
  }
}
