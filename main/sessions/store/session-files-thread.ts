import { jobThread } from '../../base/job-thread'
import type { SessionFilesWorker } from './session-files.worker'

export const sessionFilesThread = jobThread<SessionFilesWorker>('session-files', {
  cancelsGracefully: true,
  // The nearer its limit, the sooner a thread collects garbage. Large bodies leave much of it.
  resourceLimits: { maxOldGenerationSizeMb: 600 },
})
