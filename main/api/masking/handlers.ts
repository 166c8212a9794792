import type { maskingCalls } from '../../../shared/calls/masking'
import type { EngineContext } from '../../base/context'
import { jobThread } from '../../base/job-thread'
import { addSecretName, removeSecretName } from '../../sessions/decisions'
import { projectFileOfSpec, sessionProject } from '../../sessions/project'
import { sessionSpecs } from '../../sessions/spec/session-specs'
import { sessionExamples, setSessionExamples } from '../../sessions/store/sessions'
import { linkedLocationOf } from '../../sessions/store/specs'
import type { Handlers } from '../handler-types'
import type { MaskingWorker } from './masking.worker'

const maskingThread = jobThread<MaskingWorker>('masking')
const SCAN = { title: 'Looking for secrets and personal data' }

export function maskingHandlers(engine: EngineContext): Handlers<typeof maskingCalls> {
  const { database, jobs } = engine
  const changed = (sessionId: string): void => engine.emit('endpoints:changed', { sessionId })
  return {
    'masking:settings': async ({ sessionId }) => ({
      examples: sessionExamples(database, sessionId),
      secrets: [...(await sessionProject(database, sessionId)).secrets],
      file: projectFileOfSpec(linkedLocationOf(database, sessionId)),
    }),
    'masking:setExamples'({ sessionId, examples }) {
      setSessionExamples(database, sessionId, examples)
      changed(sessionId)
    },
    async 'masking:addSecret'({ sessionId, name }) {
      await addSecretName(database, sessionId, name)
      changed(sessionId)
    },
    async 'masking:removeSecret'({ sessionId, name }) {
      await removeSecretName(database, sessionId, name)
      changed(sessionId)
    },
    'masking:scanTraffic': (scan) =>
      jobs.start(SCAN, (job) => maskingThread(engine, job).call('traffic', scan)),
    'masking:scanSpec': ({ sessionId }) =>
      jobs.start(SCAN, async (job) => {
        const { text } = await sessionSpecs(engine).current(sessionId)
        return maskingThread(engine, job).call('spec', sessionId, text)
      }),
  }
}
