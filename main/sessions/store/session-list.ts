import type { CaptureInfo, CaptureStatus } from '../../../shared/calls/capture'
import { isLive, targetOf } from '../../../shared/captures'
import type { Database } from '../../base/database'
import { listSessions } from './sessions'
import { listCaptures } from './captures'

/** A session as the commands print it with `--json`. */
export interface SessionSummary {
  id: string
  name: string
  /** The API's address, `forward proxy`, or null for a session that was never recorded. */
  target: string | null
  status: CaptureStatus | 'imported'
  samples: number
  failures: number
  dropped: number
  schemaOnly: boolean
  /** The proxy's address, while it runs. */
  url: string | null
  problem: string | null
  createdAt: string
}

/** Newest first. */
export function summariseSessions(database: Database): SessionSummary[] {
  const captures = new Map<string, CaptureInfo>(
    listCaptures(database).map((capture) => [capture.sessionId, capture]),
  )
  return listSessions(database).map(({ id, name, createdAt, exchangeCount }) => {
    const capture = captures.get(id)
    return {
      id,
      name,
      target: capture ? targetOf(capture) : null,
      status: capture?.status ?? 'imported',
      samples: exchangeCount + (capture?.unstored ?? 0),
      failures: capture?.failures ?? 0,
      dropped: capture?.dropped ?? 0,
      schemaOnly: capture?.settings.keepBodies === false,
      url: isLive(capture) ? capture!.url : null,
      problem: capture?.problem ?? null,
      createdAt,
    }
  })
}
