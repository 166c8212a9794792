import type { calls } from '../../shared/contract'
import { logFile } from '../base/log'
import { wharfVersion } from '../base/paths'
import { captureHandlers } from './capture/handlers'
import type { EngineContext } from '../base/context'
import type { Handlers } from './handler-types'
import { endpointHandlers } from './endpoints/handlers'
import { importHandlers } from './imports/handlers'
import { maskingHandlers } from './masking/handlers'
import { probeHandlers } from './probe/handlers'
import { reviewHandlers } from './review/handlers'
import { ruleHandlers } from './rules/handlers'
import { s3ServerHandlers } from './s3-server/handlers'
import { sessionHandlers } from './sessions/handlers'
import { specHandlers } from './spec/handlers'
import { storageHandlers } from './storage/handlers'
import { syncHandlers } from './sync/handlers'
import { trafficHandlers } from './traffic/handlers'

export function createHandlers(engine: EngineContext): Handlers<typeof calls> {
  return {
    'about:get': () => ({ version: wharfVersion(), home: engine.home, logFile: logFile(engine.home) }),
    'jobs:list': () => engine.jobs.list(),
    'jobs:wait': (job) => engine.jobs.wait(job),
    'jobs:cancel': ({ jobId }) => engine.jobs.cancel(jobId),
    ...sessionHandlers(engine),
    ...importHandlers(engine),
    ...trafficHandlers(engine),
    ...captureHandlers(engine),
    ...ruleHandlers(engine),
    ...endpointHandlers(engine),
    ...specHandlers(engine),
    ...reviewHandlers(engine),
    ...maskingHandlers(engine),
    ...probeHandlers(engine),
    ...storageHandlers(engine),
    ...syncHandlers(engine),
    ...s3ServerHandlers(engine),
  }
}
