import type { SessionInfo } from '../../../shared/calls/sessions'
import { WharfError } from '../../../shared/errors'
import type { Database } from '../../base/database'
import { listSessions } from './sessions'

/** How a person names a session. With neither, it is the newest. */
export interface SessionRef {
  /** An id, the start of one, or a name. */
  id?: string
  /** Of several sessions with this name, the newest. */
  name?: string
}

export const NO_SESSION_YET =
  'There is no capture session yet. Record one with "wharf start URL", or run "wharf sessions import FILE".'

const SHORTEST_ID_PREFIX = 4

export function findSession(database: Database, { id, name }: SessionRef): SessionInfo {
  const sessions = listSessions(database)
  const asked = id ?? name
  const exact =
    asked === undefined
      ? sessions[0]
      : (sessions.find((each) => each.id === id) ?? sessions.find((each) => each.name === asked))
  const found = exact
    ? [exact]
    : sessions.filter((each) => id && id.length >= SHORTEST_ID_PREFIX && each.id.startsWith(id))
  if (found.length === 1) return found[0]!
  if (found.length > 1)
    throw new WharfError(
      'usage',
      `The ids of ${found.length} capture sessions start with "${id}". Give more of it.`,
    )
  if (asked === undefined) throw new WharfError('not-found', NO_SESSION_YET)
  throw new WharfError(
    'not-found',
    `There is no capture session "${asked}". "wharf sessions list" shows them all.`,
  )
}
