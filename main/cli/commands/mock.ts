import type { Command } from 'commander'
import { RESTART_PATH } from '../../../shared/mock'
import { MOCK_PORT } from '../../../shared/review'
import { collect } from '../options'
import { withProjectOptions } from '../project-options'
import { withServerOptions } from '../specs/flags'
import type { MockFlags } from '../specs/run-mock'

export function register(program: Command): void {
  withProjectOptions(withServerOptions(program.command('mock'), MOCK_PORT, '[spec]'))
    .description('Answer requests from an OpenAPI description, or replay recorded traffic.')
    .option(
      '--replay <traffic>',
      'answer from this file or folder, or - for standard input (repeatable)',
      collect,
    )
    .option('--session <id or name>', 'replay a capture session')
    .option('--fallback <url>', 'pass the requests that were never recorded on to this server')
    .option('--validate', 'refuse requests that break the description')
    .option('--cors <origin>', 'let pages from this origin, or *, call it too (repeatable)', collect)
    .option('-q, --quiet', 'do not list requests')
    .addHelpText(
      'after',
      '\nA request chooses its answer with a header such as "Prefer: code=404, example=NAME".' +
        `\nA POST to ${RESTART_PATH} starts a replay over.`,
    )
    .action(async (location: string | undefined, flags: MockFlags) =>
      (await import('../specs/run-mock')).runMock(location, flags),
    )
}
