import type { probeCalls } from '../../../shared/calls/probe'
import type { EngineContext } from '../../base/context'
import { jobThread } from '../../base/job-thread'
import { inferenceThread } from '../../sessions/model/session-models'
import type { Handlers } from '../handler-types'
import type { ProbeWorker } from './probe.worker'

const probeThread = jobThread<ProbeWorker>('probe', { cancelsGracefully: true })

export function probeHandlers(engine: EngineContext): Handlers<typeof probeCalls> {
  return {
    'probe:plan': (request) =>
      engine.jobs.start({ title: 'Planning a check with the server' }, (job) =>
        probeThread(engine, job).call('plan', request),
      ),
    'probe:run': (request) =>
      engine.jobs.start({ title: 'Checking with the server' }, async (job) => {
        const report = await probeThread(engine, job).call('run', request)
        engine.emit('endpoints:changed', { sessionId: request.sessionId })
        return report
      }),
    'probe:claims': ({ sessionId, endpointId }) =>
      inferenceThread(engine).call('claims', sessionId, endpointId),
  }
}
