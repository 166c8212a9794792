import { workerData } from 'node:worker_threads'
import { LRUCache } from 'lru-cache'
import { openDatabase } from '../../base/database'
import { serveParent } from '../../base/workers'
import { documentText, type DocumentFormat } from '../../openapi/generate'
import { SessionEndpoints } from './session-endpoints'
import type { DocumentOptions } from './session-model'

const SESSIONS_IN_MEMORY = 4

const database = openDatabase(workerData.home)
const sessions = new LRUCache<string, SessionEndpoints>({
  max: SESSIONS_IN_MEMORY,
  memoMethod: (sessionId) => new SessionEndpoints(database, sessionId),
})

const methods = {
  text: async (sessionId: string, format: DocumentFormat, options?: DocumentOptions) =>
    documentText(await sessions.memo(sessionId).source.document(options), format),
  list: (sessionId: string) => sessions.memo(sessionId).list(),
  detail: (sessionId: string, endpointId: string) => sessions.memo(sessionId).detail(endpointId),
  exchanges: (sessionId: string, endpointId: string, offset: number, limit: number) =>
    sessions.memo(sessionId).exchanges(endpointId, offset, limit),
  claims: (sessionId: string, endpointId: string) => sessions.memo(sessionId).claims(endpointId),
  find: (sessionId: string, method: string, path: string) => sessions.memo(sessionId).find(method, path),
  close: () => void database.close(),
}

export type EndpointsWorker = typeof methods

serveParent(methods)
