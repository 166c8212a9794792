import type { sessionCalls } from '../../../shared/calls/sessions'
import { deleteSession, listSessions, renameSession } from '../../sessions/store/sessions'
import type { EngineContext } from '../../base/context'
import type { Handlers } from '../handler-types'
import { housekeeping } from '../../sessions/store/housekeeping'

export function sessionHandlers(engine: EngineContext): Handlers<typeof sessionCalls> {
  const tidyUp = housekeeping(engine)
  tidyUp()
  return {
    'sessions:list': () => listSessions(engine.database),
    'sessions:rename'({ sessionId, name }) {
      renameSession(engine.database, sessionId, name)
      engine.emit('sessions:changed', { sessionId })
    },
    async 'sessions:delete'({ sessionId }) {
      deleteSession(engine.database, sessionId)
      await engine.jobs.cancelAll(sessionId)
      engine.emit('sessions:changed', { sessionId })
      tidyUp()
    },
  }
}
