import { workerData } from 'node:worker_threads'
import { openDatabase } from '../../base/database'
import { serveParent } from '../../base/workers'
import { documentText, type DocumentFormat } from '../../openapi/generate'
import { recentlyUsed } from '../../base/recently-used'
import { SessionEndpoints } from './session-endpoints'
import type { DocumentOptions } from './session-model'

const SESSIONS_IN_MEMORY = 4

const database = openDatabase(workerData.home)
const open = recentlyUsed(SESSIONS_IN_MEMORY, (sessionId) => new SessionEndpoints(database, sessionId))

const methods = {
  text: async (sessionId: string, format: DocumentFormat, options?: DocumentOptions) =>
    documentText(await open(sessionId).source.document(options), format),
  list: (sessionId: string) => open(sessionId).list(),
  detail: (sessionId: string, endpointId: string) => open(sessionId).detail(endpointId),
  exchanges: (sessionId: string, endpointId: string, offset: number, limit: number) =>
    open(sessionId).exchanges(endpointId, offset, limit),
  find: (sessionId: string, method: string, path: string) => open(sessionId).find(method, path),
  close: () => void database.close(),
}

export type EndpointsWorker = typeof methods

serveParent(methods)
