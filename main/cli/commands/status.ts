import type { Command } from 'commander'
import { formatCount } from '../../../shared/format'
import { summariseSessions, type SessionSummary } from '../../sessions/store/session-list'
import { wharfHome } from '../../base/paths'
import { withDatabase } from '../../base/with-database'
import { printTable } from '../capture/table'
import { print, printJson } from '../terminal'

export function register(program: Command): void {
  program
    .command('status')
    .description('Show the captures that are running now, here or in the window.')
    .option('--json', 'print JSON')
    .action(async ({ json }: { json?: boolean }) => {
      const running = (await withDatabase(wharfHome(), summariseSessions)).filter(({ url }) => url)
      if (json) return printJson(running)
      if (running.length === 0) return print('No capture is running.')
      printTable(running.flatMap((session) => [['', ''], ...describe(session)]).slice(1))
    })
}

function describe({
  id,
  name,
  target,
  url,
  status,
  schemaOnly,
  samples,
  failures,
  dropped,
  problem,
}: SessionSummary): string[][] {
  return [
    ['Session', `${name} (${id})`],
    ['Status', `${status}, ${schemaOnly ? 'schema-only' : 'keeping bodies'}`],
    ['Target', target!],
    ['Proxy', url!],
    ['Samples', formatCount(samples)],
    ['Failed', formatCount(failures)],
    ['Not recorded', formatCount(dropped)],
    ...(problem ? [['Problem', problem]] : []),
  ]
}
