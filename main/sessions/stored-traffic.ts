import type { Progress } from '../../shared/calls/jobs'
import { describeUnstored } from '../../shared/captures'
import { WharfError } from '../../shared/errors'
import { plural } from '../../shared/format'
import type { Database } from '../base/database'
import { wharfHome } from '../base/paths'
import { merge } from '../inference/summary/summary'
import type { Project } from '../workflows/project/project'
import type { NumberedExchange, Traffic } from '../workflows/traffic'
import { sessionProject } from './project'
import { captureOf } from './store/captures'
import { listCorrections } from './store/corrections'
import { getExchange, sessionExchanges } from './store/exchanges'
import { getSession, sessionMetadata, sessionState } from './store/sessions'
import { loadPrivateSummaries } from './store/summaries'

export interface StoredTrafficOptions {
  /** Gives only these exchanges. The summary is still of all. */
  seqs?: readonly number[]
  /** Gives only the exchanges after this one. */
  after?: number
  /** In place of that of the spec that the session is linked to. */
  project?: Project
  signal?: AbortSignal
  onProgress?(progress: Progress): void
}

/** A session as the input of a workflow. It ends at what is there now, so that work ends while traffic flows. */
export async function storedTraffic(
  database: Database,
  sessionId: string,
  { seqs, after, project: given, signal, onProgress }: StoredTrafficOptions = {},
): Promise<Traffic> {
  const project = await sessionProject(database, sessionId, given)
  const { lastSeq, exchangeCount } = sessionState(database, sessionId)
  const chosen = seqs && [...new Set(seqs)].sort((a, b) => a - b)

  function* batches(only: number[] | undefined): Generator<NumberedExchange[]> {
    for (const seq of only ?? []) yield [{ seq, exchange: getExchange(database, sessionId, seq) }]
    for (const batch of only ? [] : sessionExchanges(database, sessionId, after)) {
      yield batch.filter(({ seq }) => seq <= lastSeq)
      if (batch.at(-1)!.seq >= lastSeq) return
    }
  }

  const traffic: Traffic = {
    name: getSession(database, sessionId).name,
    files: [],
    metadata: sessionMetadata(database, sessionId),
    project,
    corrections: [
      ...listCorrections(database, sessionId).map(({ correction }) => correction),
      ...project.corrections,
    ],
    async summarise(corrections = traffic.corrections) {
      const { SessionModel } = await import('./model/session-model')
      return new SessionModel(database, sessionId).summary(corrections, project.secrets)
    },
    unstored() {
      const summaries = loadPrivateSummaries(database, sessionId)
      return summaries.length > 0 ? summaries.reduce((a, b) => merge(a, b)) : undefined
    },
    *exchanges() {
      let done = 0
      for (const batch of batches(chosen)) {
        signal?.throwIfAborted()
        yield batch
        done += batch.length
        onProgress?.({ done, total: chosen?.length ?? exchangeCount, detail: plural(done, 'exchange') })
      }
    },
    ...(chosen && { allExchanges: () => batches(undefined) }),
    async editedSpec({ home = wharfHome(), onWarning }) {
      const { editedDocument } = await import('./spec/session-description')
      return editedDocument(database, home, getSession(database, sessionId), onWarning)
    },
    rereadable: (work) => work(traffic),
  }
  return traffic
}

/** For work that needs the exchanges themselves, which a schema-only capture does not keep. */
export function requireExchanges(
  database: Database,
  sessionId: string,
  onWarning?: (message: string) => void,
): void {
  const { name, exchangeCount } = getSession(database, sessionId)
  if (exchangeCount === 0) throw new WharfError('not-found', `The session "${name}" has no stored exchanges.`)
  const unstored = captureOf(database, sessionId)?.unstored
  if (unstored) onWarning?.(`${name}: ${describeUnstored(unstored)}`)
}
