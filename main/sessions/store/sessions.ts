import { randomUUID } from 'node:crypto'
import type { SessionInfo } from '../../../shared/calls/sessions'
import { WharfError } from '../../../shared/errors'
import type { ApiMetadata } from '../../../shared/exchange'
import type { ExampleMode } from '../../../shared/secrets/personal/kinds'
import { inTransaction, type Database } from '../../base/database'

/** What a reader of a session's exchanges needs in order to keep up with it. */
export interface SessionState {
  /** Stands for the session in the tables `exchanges` and `exchange_contents`. */
  key: number
  exchangeCount: number
  lastSeq: number
  /** Changes when exchanges are removed: whatever was derived from them must then be made again. */
  removals: number
}

const INFO = 'SELECT id, name, created_at AS createdAt, exchange_count AS exchangeCount FROM sessions'

export function createSession(database: Database, name: string, id: string = randomUUID()): SessionInfo {
  const createdAt = new Date().toISOString()
  database.prepare('INSERT INTO sessions (id, name, created_at) VALUES (?, ?, ?)').run(id, name, createdAt)
  return { id, name, createdAt, exchangeCount: 0 }
}

/** Newest first. */
export function listSessions(database: Database): SessionInfo[] {
  return database.prepare(`${INFO} ORDER BY key DESC`).all() as SessionInfo[]
}

export function getSession(database: Database, sessionId: string): SessionInfo {
  return selectSession(database, INFO, sessionId)
}

export function sessionState(database: Database, sessionId: string): SessionState {
  const select = 'SELECT key, exchange_count AS exchangeCount, last_seq AS lastSeq, removals FROM sessions'
  return selectSession(database, select, sessionId)
}

export function renameSession(database: Database, sessionId: string, name: string): void {
  const { changes } = database.prepare('UPDATE sessions SET name = ? WHERE id = ?').run(name, sessionId)
  if (changes === 0) throw noSuchSession()
}

/** `name`, or `name 2` and so on if a session has it already. */
export function freeSessionName(database: Database, name: string): string {
  const taken = new Set(listSessions(database).map((session) => session.name))
  let free = name
  for (let number = 2; taken.has(free); number++) free = `${name} ${number}`
  return free
}

/** What imported files said about the API as a whole, such as a collection's name. */
export function sessionMetadata(database: Database, sessionId: string): ApiMetadata {
  const { metadata } = selectSession<{ metadata: string | null }>(
    database,
    'SELECT metadata FROM sessions',
    sessionId,
  )
  return JSON.parse(metadata ?? '{}')
}

export function setSessionMetadata(database: Database, sessionId: string, metadata: ApiMetadata): void {
  database.prepare('UPDATE sessions SET metadata = ? WHERE id = ?').run(JSON.stringify(metadata), sessionId)
}

/** For the spec that the session generates. */
export function sessionExamples(database: Database, sessionId: string): ExampleMode {
  return selectSession<{ examples: ExampleMode }>(database, 'SELECT examples FROM sessions', sessionId)
    .examples
}

export function setSessionExamples(database: Database, sessionId: string, examples: ExampleMode): void {
  const { changes } = database
    .prepare('UPDATE sessions SET examples = ? WHERE id = ?')
    .run(examples, sessionId)
  if (changes === 0) throw noSuchSession()
}

/** Takes effect at once, whatever the session's size. `purgeDiscarded` then frees its space. */
export function deleteSession(database: Database, sessionId: string): void {
  inTransaction(database, () => {
    const { key } = sessionState(database, sessionId)
    database.prepare('INSERT INTO discarded_sessions (key) VALUES (?)').run([key])
    database.prepare('DELETE FROM sessions WHERE key = ?').run([key])
  })
}

function selectSession<Row>(database: Database, select: string, sessionId: string): Row {
  const [row] = database.prepare(`${select} WHERE id = ?`).all([sessionId]) as Row[]
  if (!row) throw noSuchSession()
  return row
}

function noSuchSession(): WharfError {
  return new WharfError('not-found', 'That capture session no longer exists.')
}
