import { perEngine, type EngineContext } from '../context'
import { engineThread, type Thread } from '../engine-thread'
import type { InspectorWorker } from './inspector.worker'

const threadOf = engineThread<InspectorWorker>('inspector', (thread) => thread.call('close'))

/** The thread that filters, sorts and searches traffic, and holds what is only in memory. */
export const inspectorThread: (engine: EngineContext) => Thread<InspectorWorker> = perEngine((engine) => {
  const thread = threadOf(engine)
  // A thread that has failed holds nothing to forget.
  engine.on(
    'sessions:changed',
    ({ sessionId }) => void thread.call('forgetIfDeleted', sessionId).catch(() => {}),
  )
  return thread
})
