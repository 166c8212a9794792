import { Option, type Command } from 'commander'
import type { DocsViewer } from '../../../shared/review'
import { withServerOptions, type ServerFlags } from '../specs/flags'

const USUAL_PORT = 8080

export function register(program: Command): void {
  withServerOptions(program.command('serve'), USUAL_PORT)
    .description('Serve an OpenAPI description as documentation, without the network.')
    .addOption(
      new Option('--ui <name>', 'Swagger UI or Redoc').choices(['swagger', 'redoc']).default('swagger'),
    )
    .action(async (location: string, flags: ServerFlags & { ui: DocsViewer }) => {
      const [{ runServer }, { serveDocs }] = await Promise.all([
        import('../specs/run-server'),
        import('../../openapi/serve/server'),
      ])
      const { port, host, ui: viewer, watch: live } = flags
      await runServer(`The documentation of ${location}`, location, flags, (document) =>
        serveDocs(document!, { port, usualPort: USUAL_PORT, host, viewer, live }),
      )
    })
}
