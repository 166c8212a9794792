import type { Command } from 'commander'
import { inertLine } from '../../../shared/inert-line'
import { MOCK_PORT } from '../../../shared/review'
import { collect } from '../options'
import { withServerOptions, type ServerFlags } from '../specs/flags'
import { printNote } from '../terminal'

export function register(program: Command): void {
  withServerOptions(program.command('mock'), MOCK_PORT)
    .description('Answer requests from an OpenAPI description.')
    .option('--cors <origin>', 'let pages from this origin, or *, call it too (repeatable)', collect)
    .option('-q, --quiet', 'do not list requests')
    .addHelpText(
      'after',
      '\nA request chooses its answer with a header such as "Prefer: code=404, example=NAME".',
    )
    .action(async (location: string, flags: ServerFlags & { cors?: string[]; quiet?: boolean }) => {
      const [{ runServer }, { startMock }] = await Promise.all([
        import('../specs/run-server'),
        import('../../openapi/mock/server'),
      ])
      const { port, host, cors: allowedOrigins, quiet } = flags
      await runServer('The mock', location, flags, (document) =>
        startMock(document, {
          port,
          usualPort: MOCK_PORT,
          host,
          allowedOrigins,
          onRequest: quiet
            ? undefined
            : ({ method, path, status, warning = '' }) =>
                printNote(inertLine(`${status} ${method} ${path} ${warning}`.trim())),
        }),
      )
    })
}
