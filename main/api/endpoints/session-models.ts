import { startWorker, type WorkerHandle } from '../../base/workers'
import type { DocumentFormat } from '../../openapi/generate'
import { perEngine, type EngineContext } from '../context'
import type { EndpointsWorker } from './endpoints.worker'
import type { DocumentOptions } from './session-model'

interface SessionModels {
  /** The generated description, of everything that was in the database when it was asked for. */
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

/** Worked out off the engine's thread. */
export function sessionModels(engine: EngineContext): SessionModels {
  return { text: (...args) => inferenceThread(engine).call('text', ...args) }
}
