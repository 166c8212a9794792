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
import type { ImportFlags } from '../capture/run-import'
import { printTable } from '../capture/table'
import { printJson, printNote } from '../terminal'
import { collectVariable } from '../traffic/reading'

export function register(program: Command): void {
  const command = program.command('sessions').description('Import, list and delete capture sessions.')
  command
    .command('import')
    .description('Read HAR, Postman or IR files into a capture session, as a drop on the window does.')
    .argument('<inputs...>', 'files or folders, or - for standard input')
    .option(
      '-n, --name <name>',
      'add to the session of this name, or make it (default: a new one, named after the file)',
    )
    .option('--var <name=value>', 'set a Postman variable (repeatable)', collectVariable)
    .option('--json', 'print the report as JSON')
    .action(async (inputs: string[], flags: ImportFlags) =>
      (await import('../capture/run-import')).runImport(inputs, flags),
    )
  command
    .command('variables')
    .description("List the variables of a session's Postman collections, or change them.")
    .argument('<session>', 'an id, the start of one, or a name')
    .option('--var <name=value>', 'set a variable; an empty value unsets it (repeatable)', collectVariable)
    .action(async (id: string, flags: Pick<ImportFlags, 'var'>) =>
      (await import('../capture/run-variables')).runVariables(id, flags.var),
    )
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
