import type { ruleCalls } from '../../../shared/calls/rules'
import type { EngineContext } from '../../base/context'
import type { sessionRules } from '../../sessions/live/session-rules'
import type { Handlers } from '../handler-types'

export function ruleHandlers(engine: EngineContext): Handlers<typeof ruleCalls> {
  const rules = async (): Promise<ReturnType<typeof sessionRules>> =>
    (await import('../../sessions/live/session-rules')).sessionRules(engine)
  return {
    'rules:list': async ({ sessionId }) => (await rules()).list(sessionId),
    'rules:get': async ({ sessionId, id }) => (await rules()).get(sessionId, id),
    'rules:save': async ({ sessionId, id, rule }) => (await rules()).save(sessionId, rule, id),
    'rules:enable': async ({ sessionId, id, isEnabled }) => (await rules()).enable(sessionId, id, isEnabled),
    'rules:move': async ({ sessionId, id, to }) => (await rules()).move(sessionId, id, to),
    'rules:remove': async ({ sessionId, id }) => (await rules()).remove(sessionId, id),
    'rules:import': async ({ sessionId, file }) => (await rules()).import(sessionId, file),
    'rules:export': async ({ sessionId, file }) => (await rules()).export(sessionId, file),
    'rules:paused': async () => (await rules()).paused(),
    'rules:readPaused': async ({ sessionId, id }) => (await rules()).readPaused(sessionId, id),
    'rules:resume': async ({ sessionId, id, decision }) => (await rules()).resume(sessionId, id, decision),
  }
}
