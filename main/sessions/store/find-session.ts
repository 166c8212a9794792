import type { SessionInfo } from '../../../shared/calls/sessions'
import { defaultCaptureName } from '../../../shared/captures'
import { WharfError } from '../../../shared/errors'
import type { Database } from '../../base/database'
import { captureOf } from './captures'
import { listSessions } from './sessions'

/** How a person names a session. With neither, it is the newest. */
export interface SessionRef {
  /** An id, the start of one, or a name. */
  id?: string
  /** Of several sessions with this name, the newest. An API's host means its newest capture. */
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
      : (sessions.find((each) => each.id === id) ?? sessions.find((each) => isCalled(database, each, asked)))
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

/** Later captures of `api.example.com` are called `api.example.com 2` and so on, and answer to the host too. */
function isCalled(database: Database, { id, name }: SessionInfo, asked: string): boolean {
  if (name === asked) return true
  const capture = name.replace(/ \d+$/, '') === asked ? captureOf(database, id) : undefined
  return capture !== undefined && defaultCaptureName(capture.settings) === asked
}
