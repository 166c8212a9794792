import type { Progress } from '../../../shared/calls/jobs'
import type { TrafficScan } from '../../../shared/calls/masking'
import type { MaskingReport } from '../../../shared/secrets'
import { serveJob } from '../../base/job-thread'
import { withDatabase } from '../../base/with-database'
import { sessionExamples } from '../../sessions/store/sessions'
import { storedTraffic } from '../../sessions/stored-traffic'
import { scanSpec, scanTraffic } from '../../workflows/scan-masking'

export interface MaskingWorker {
  traffic(scan: TrafficScan): Promise<MaskingReport>
  spec(sessionId: string, text: string): Promise<MaskingReport>
}

const { home, report } = serveJob({
  traffic: ({ sessionId, seqs, examples }) =>
    withDatabase(home, async (database) =>
      scanTraffic(await storedTraffic(database, sessionId, { seqs, onProgress }), examples),
    ),
  spec: (sessionId, text) =>
    withDatabase(home, async (database) =>
      scanSpec(
        await storedTraffic(database, sessionId, { onProgress }),
        text,
        sessionExamples(database, sessionId),
      ),
    ),
} satisfies MaskingWorker)

let read = 0
let isSecondReading = false

/** A scan reads the traffic twice, and shows one bar for both. */
function onProgress({ done, total = 0 }: Progress): void {
  isSecondReading ||= done <= read
  read = done
  report({ done: done + (isSecondReading ? total : 0), total: 2 * total })
}
