import type { endpointCalls } from '../../../shared/calls/endpoints'
import type { EngineContext } from '../../base/context'
import type { Handlers } from '../handler-types'
import { correct, undoCorrection } from '../../sessions/decisions'
import { inferenceThread } from '../../sessions/model/session-models'

export function endpointHandlers(engine: EngineContext): Handlers<typeof endpointCalls> {
  engine.on('sessions:changed', ({ sessionId }) => engine.emit('endpoints:changed', { sessionId }))
  return {
    'endpoints:list': ({ sessionId }) => inferenceThread(engine).call('list', sessionId),
    'endpoints:detail': ({ sessionId, endpointId }) =>
      inferenceThread(engine).call('detail', sessionId, endpointId),
    'endpoints:exchanges': ({ sessionId, endpointId, offset, limit }) =>
      inferenceThread(engine).call('exchanges', sessionId, endpointId, offset, limit),
    'endpoints:find': ({ sessionId, method, path }) =>
      inferenceThread(engine).call('find', sessionId, method, path),
    async 'endpoints:correct'({ sessionId, correction }) {
      const stored = await correct(engine.database, sessionId, correction)
      engine.emit('endpoints:changed', { sessionId })
      return stored
    },
    async 'endpoints:undo'({ sessionId, correctionId }) {
      await undoCorrection(engine.database, sessionId, correctionId)
      engine.emit('endpoints:changed', { sessionId })
    },
  }
}
