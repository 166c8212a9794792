import type { Command } from 'commander'
import { isLive } from '../../../shared/captures'
import { WharfError } from '../../../shared/errors'
import { formatCount } from '../../../shared/format'
import { captureOf } from '../../sessions/store/captures'
import { findSession, NO_SESSION_YET } from '../../sessions/store/find-session'
import { summariseSessions, type SessionSummary } from '../../sessions/store/session-list'
import type { Database } from '../../base/database'
import { wharfHome } from '../../base/paths'
import { withDatabase } from '../../base/with-database'
import { purgeDiscarded } from '../../sessions/store/removal'
import { deleteSession } from '../../sessions/store/sessions'
import { printTable } from '../capture/table'
import { printJson, printNote } from '../terminal'

export function register(program: Command): void {
  const command = program.command('sessions').description('List and delete capture sessions.')
  command
    .command('list')
    .description('List the capture sessions, newest first.')
    .option('--json', 'print JSON')
    .action(async ({ json }: { json?: boolean }) =>
      (json ? printJson : printSessions)(await withDatabase(wharfHome(), summariseSessions)),
    )
  command
    .command('delete')
    .description('Delete a capture session and all that it holds.')
    .argument('<session>', 'an id, the start of one, or a name')
    .action((id: string) => withDatabase(wharfHome(), (database) => remove(database, id)))
}

function printSessions(sessions: SessionSummary[]): void {
  if (sessions.length === 0) return printNote(NO_SESSION_YET)
  printTable([
    ['ID', 'NAME', 'STATUS', 'SAMPLES', 'TARGET'],
    ...sessions.map(({ id, name, status, samples, target }) => [
      id,
      name,
      status,
      formatCount(samples),
      target ?? '',
    ]),
  ])
}

async function remove(database: Database, asked: string): Promise<void> {
  const { id, name } = findSession(database, { id: asked })
  if (isLive(captureOf(database, id)))
    throw new WharfError('conflict', `"${name}" is still being recorded. Stop it first.`)
  deleteSession(database, id)
  await purgeDiscarded(database)
  printNote(`Deleted "${name}" (${id}).`)
}
