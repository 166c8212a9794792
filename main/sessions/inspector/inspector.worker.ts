import { setImmediate as nextTurn } from 'node:timers/promises'
import { workerData } from 'node:worker_threads'
import { LRUCache } from 'lru-cache'
import type { Exchange } from '../../../shared/exchange'
import { openDatabase } from '../../base/database'
import { serveParent } from '../../base/workers'
import { listSessions } from '../store/sessions'
import type { Recent } from '../live/control'
import type { KnownEndpoints } from './schema-additions'
import { SearchThreads } from './search-threads'
import { SessionTraffic, type PageRange, type View } from './session-traffic'

const SESSIONS_AWAKE = 3

const database = openDatabase(workerData.home)
const searchThreads = new SearchThreads(workerData.home)
/** None is evicted, because some of its traffic may be in memory alone. */
const sessions = new Map<string, SessionTraffic>()
const awake = new LRUCache<string, SessionTraffic>({
  max: SESSIONS_AWAKE,
  dispose: (session) => session.rest(),
})

function open(sessionId: string): SessionTraffic {
  const session = sessions.get(sessionId) ?? new SessionTraffic(database, sessionId, searchThreads)
  sessions.set(sessionId, session)
  awake.set(sessionId, session)
  return session
}

const methods = {
  page: (view: View, range: PageRange) => open(view.sessionId).page(view, range),
  seqs: async (view: View, from: number, to: number) =>
    (await open(view.sessionId).rowsOf(view)).seqs.slice(from, to + 1),
  async locate(view: View, seq: number) {
    for (;;) {
      const { seqs, searched } = await open(view.sessionId).rowsOf(view)
      if (searched === undefined) return seqs.includes(seq) ? seqs.indexOf(seq) : null
      // Other calls get their turn.
      await nextTurn()
    }
  },
  async positions(view: View, seqs: number[]) {
    const wanted = new Set(seqs)
    const positions: [seq: number, index: number][] = []
    for (const [index, seq] of (await open(view.sessionId).rowsOf(view)).seqs.entries())
      if (wanted.has(seq)) positions.push([seq, index])
    return positions
  },
  exchange: (sessionId: string, seq: number) => open(sessionId).exchange(seq),
  lessons: (sessionId: string, seqs: number[], endpoints: KnownEndpoints) =>
    open(sessionId).lessons(seqs, endpoints),
  values: (sessionId: string) => open(sessionId).values(),
  clear: (sessionId: string, isCleared: boolean) => open(sessionId).clear(isCleared),
  showSending: (sessionId: string, seq: number, exchange: Exchange, secrets: readonly string[]) =>
    open(sessionId).live.showSending(seq, exchange, secrets),
  record: (sessionId: string, exchange: Exchange, openSeq: number, secrets: readonly string[]) =>
    open(sessionId).record(exchange, openSeq, secrets),
  remember: (sessionId: string, run: string, recent: Recent) => open(sessionId).live.remember(run, recent),
  forgetIfDeleted(sessionId: string) {
    if (!sessions.has(sessionId) || listSessions(database).some(({ id }) => id === sessionId)) return
    sessions.get(sessionId)!.live.memory?.database.close()
    sessions.delete(sessionId)
    awake.delete(sessionId)
  },
  async close() {
    for (const session of sessions.values()) session.rest()
    await searchThreads.close()
    database.close()
  },
}

export type InspectorWorker = typeof methods

serveParent(methods)
