import type { CaptureInfo, CaptureSettings } from '../../../shared/calls/capture'
import { defaultCaptureName, isLive } from '../../../shared/captures'
import { WharfError } from '../../../shared/errors'
import { inTransaction, type Database } from '../../base/database'
import { isProcessRunning } from '../../base/processes'
import { createSession, freeSessionName, getSession } from './sessions'
import type { ControlAddress } from '../live/control'

export interface StoredCapture extends CaptureInfo {
  control: ControlAddress
  activity: number
}

export interface NewCapture {
  /** An existing session, or the name of a new one. Without a name, it is called after its API. */
  into: { sessionId: string } | { name?: string }
  settings: CaptureSettings
  url: string
  startedBy: CaptureInfo['startedBy']
  control: ControlAddress
}

export type CaptureProgress = Pick<
  StoredCapture,
  | 'status'
  | 'samples'
  | 'unstored'
  | 'failures'
  | 'dropped'
  | 'activity'
  | 'problem'
  | 'settings'
  | 'certificateFailures'
  | 'reachedLimit'
>

/** A running capture writes its row at least this often. */
export const HEARTBEAT_MS = 3000
/** A capture without a heartbeat for this long is dead. Its process id is not enough, since ids are reused. */
const SILENT_FOR_DEAD_MS = 45_000

const SELECT = `SELECT session_id AS sessionId, settings, url, started_by AS startedBy, started_at AS startedAt,
  state AS status, pid, alive_at AS aliveAt, control, samples, unstored, failures, dropped, activity, problem,
  certificate_failures AS certificateFailures, reached_limit AS reachedLimit, is_dismissed AS isDismissed FROM captures`

type Row = Omit<StoredCapture, 'settings' | 'control' | 'certificateFailures'> & {
  certificateFailures: string
  settings: string
  control: string
  pid: number
  aliveAt: number
}

/** Newest first. */
export function listCaptures(database: Database): StoredCapture[] {
  return (database.prepare(`${SELECT} ORDER BY started_at DESC`).all() as Row[]).map(fromRow)
}

export function captureOf(database: Database, sessionId: string): StoredCapture | undefined {
  return (database.prepare(`${SELECT} WHERE session_id = ?`).all([sessionId]) as Row[]).map(fromRow)[0]
}

export function beginCapture(
  database: Database,
  { into, settings, url, startedBy, control }: NewCapture,
): StoredCapture {
  return inTransaction(database, () => {
    const { id, name } =
      'sessionId' in into
        ? getSession(database, into.sessionId)
        : createSession(database, into.name || freeSessionName(database, defaultCaptureName(settings)))
    if (isLive(captureOf(database, id)))
      throw new WharfError('conflict', `"${name}" is already being recorded.`)
    database
      .prepare(
        `INSERT INTO captures (session_id, settings, url, started_by, started_at, state, pid, alive_at, control)
         VALUES (?1, ?2, ?3, ?4, ?5, 'active', ?6, ?7, ?8)
         ON CONFLICT DO UPDATE SET settings = ?2, url = ?3, started_by = ?4, started_at = ?5, state = 'active',
           pid = ?6, alive_at = ?7, control = ?8, problem = NULL,
           certificate_failures = '[]', reached_limit = 0, is_dismissed = 0`,
      )
      .run([
        id,
        JSON.stringify(settings),
        url,
        startedBy,
        new Date().toISOString(),
        process.pid,
        Date.now(),
        JSON.stringify(control),
      ])
    return captureOf(database, id)!
  })
}

/** Gives false if the session has been deleted. */
export function saveProgress(database: Database, sessionId: string, progress: CaptureProgress): boolean {
  const { status, samples, unstored, failures, dropped, activity, problem } = progress
  const { settings, certificateFailures, reachedLimit } = progress
  const { changes } = database
    .prepare(
      `UPDATE captures SET state = ?, samples = ?, unstored = ?, failures = ?, dropped = ?, activity = ?, problem = ?, alive_at = ?,
         settings = ?, certificate_failures = ?, reached_limit = ?, is_dismissed = 0
       WHERE session_id = ?`,
    )
    .run([
      status,
      samples,
      unstored,
      failures,
      dropped,
      activity,
      problem ?? null,
      Date.now(),
      JSON.stringify(settings),
      JSON.stringify(certificateFailures),
      Number(reachedLimit),
      sessionId,
    ])
  return changes > 0
}

/** For a capture whose thread has failed while its process lives on. */
export function markInterrupted(database: Database, sessionId: string, problem: string): void {
  database
    .prepare('UPDATE captures SET alive_at = 0, problem = ? WHERE session_id = ?')
    .run([problem, sessionId])
}

export function dismissEnding(database: Database, sessionId: string): void {
  database.prepare('UPDATE captures SET is_dismissed = 1 WHERE session_id = ?').run([sessionId])
}

/** Without what only Wharf's own processes may see. */
export function publicInfo({ control: _control, activity: _activity, ...info }: StoredCapture): CaptureInfo {
  return info
}

function fromRow({ settings, control, pid, aliveAt, problem, ...row }: Row): StoredCapture {
  const isDead = isLive(row) && (Date.now() - aliveAt > SILENT_FOR_DEAD_MS || !isProcessRunning(pid))
  return {
    ...row,
    status: isDead ? 'interrupted' : row.status,
    settings: JSON.parse(settings),
    control: JSON.parse(control),
    problem: problem ?? undefined,
    certificateFailures: JSON.parse(row.certificateFailures),
    reachedLimit: Boolean(row.reachedLimit),
    isDismissed: Boolean(row.isDismissed),
  }
}
