import { perEngine, type EngineContext } from '../../base/context'
import { engineThread, type Thread } from '../../base/engine-thread'
import type { InspectorWorker } from './inspector.worker'

const threadOf = engineThread<InspectorWorker>('inspector', (thread) => thread.call('close'))

/** The thread that filters, sorts and searches traffic, and holds what is only in memory. */
export const inspectorThread: (engine: EngineContext) => Thread<InspectorWorker> = perEngine((engine) => {
  const thread = threadOf(engine)
  engine.on('sessions:changed', ({ sessionId }) => thread.notify('forgetIfDeleted', sessionId))
  return thread
})
