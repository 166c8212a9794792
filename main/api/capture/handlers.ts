import type { captureCalls } from '../../../shared/calls/capture'
import type { EngineContext } from '../../base/context'
import type { Handlers } from '../handler-types'
import { captures } from '../../sessions/live/captures'

export function captureHandlers(engine: EngineContext): Handlers<typeof captureCalls> {
  return {
    'capture:list': () => captures(engine).list(),
    'capture:start': (options) => captures(engine).start(options),
    'capture:pause': ({ sessionId, isPaused }) => captures(engine).pause(sessionId, isPaused),
    'capture:stop': ({ sessionId }) => captures(engine).stop(sessionId),
    'capture:setup': ({ sessionId }) => captures(engine).setup(sessionId),
    'capture:remedy': ({ sessionId, remedy }) => captures(engine).remedy(sessionId, remedy),
    'capture:keepAuthority': async ({ file }) =>
      (await import('../../sessions/live/trust')).keepAuthority(engine.home, file),
    'capture:dismiss': ({ sessionId }) => captures(engine).dismiss(sessionId),
    'capture:openBrowser': ({ sessionId }) => captures(engine).openBrowser(sessionId),
  }
}
