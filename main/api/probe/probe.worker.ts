import type { ProbeRequest, ProbeResult } from '../../../shared/calls/probe'
import { toWharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import type { ProbePlan } from '../../../shared/probe'
import type { Database } from '../../base/database'
import { serveJob } from '../../base/job-thread'
import { withDatabase } from '../../base/with-database'
import { keepProofs } from '../../sessions/decisions'
import { remainingTrustOf } from '../../sessions/live/trust'
import { captureOf } from '../../sessions/store/captures'
import { requireExchanges, storedTraffic } from '../../sessions/stored-traffic'
import { parseHeader } from '../../workflows/probe/headers'
import { planProbe, probe, type ProbeOptions } from '../../workflows/probe/probe'
import type { Traffic } from '../../workflows/traffic'

export interface ProbeWorker {
  plan(request: ProbeRequest): Promise<ProbePlan>
  run(request: ProbeRequest): Promise<ProbeResult>
}

const { home, signal, report } = serveJob({
  plan: (request) =>
    withDatabase(home, async (database) => planProbe(...(await argumentsFor(database, request)))),
  run: (request) =>
    withDatabase(home, async (database) => {
      const found = await probe(...(await argumentsFor(database, request)))
      if (Object.keys(found.proofs).length === 0) return found
      // The report must arrive whatever happens, since it lists what is left on the server.
      return keepProofs(database, request.sessionId, found.proofs).then(
        (file) => ({ ...found, file }),
        (thrown) => ({ ...found, unsaved: toWharfError(thrown).message }),
      )
    }),
} satisfies ProbeWorker)

/** It trusts servers as the session's capture did. */
async function argumentsFor(
  database: Database,
  { sessionId, endpointId, headers, ...options }: ProbeRequest,
): Promise<[Traffic, ProbeOptions]> {
  requireExchanges(database, sessionId)
  return [
    await storedTraffic(database, sessionId, { signal }),
    {
      ...options,
      ...(await remainingTrustOf(captureOf(database, sessionId)?.settings ?? {})),
      headers: headers.map(parseHeader),
      operations: endpointId === undefined ? undefined : [endpointId],
      signal,
      onProgress: ({ done, total, requests, operation }) =>
        report({ done, total, detail: `${plural(requests, 'request')} · ${operation}` }),
    },
  ]
}
