import type { Database } from '../../base/database'
import { sessionProject } from '../project'
import { listCorrections } from '../store/corrections'
import { sessionExamples, sessionState } from '../store/sessions'
import { hashOf } from '../store/spec-versions'
import { privateSummariesRevision } from '../store/summaries'

export interface TrafficState {
  lastSeq: number
  /** Changes with all that a description learns from, except for new exchanges. */
  key: string
  isEmpty: boolean
}

export async function trafficState(database: Database, sessionId: string): Promise<TrafficState> {
  const project = await sessionProject(database, sessionId)
  const { lastSeq, removals, exchangeCount } = sessionState(database, sessionId)
  const unstored = privateSummariesRevision(database, sessionId)
  const corrections = listCorrections(database, sessionId).map(({ id }) => id)
  const key = hashOf(
    JSON.stringify([removals, unstored, corrections, project, sessionExamples(database, sessionId)]),
  )
  return { lastSeq, key, isEmpty: exchangeCount === 0 && unstored === '' }
}
