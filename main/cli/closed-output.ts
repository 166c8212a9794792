import { toWharfError } from '../../shared/errors'
import { printError } from './terminal'

/** These may pour out content without end, and then have no other work to do. */
const STREAMING_COMMANDS = new Set(['cat', 'convert', 'cp', 'ls', 'merge'])

/**
 * A reader that stops early, such as `head`, is no failure. Nor may it cut a sync short or turn
 * findings into exit code 0, so other commands run on to their end.
 */
export function outliveClosedOutput(command: string | undefined): void {
  process.stderr.on('error', () => {})
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') {
      printError(toWharfError(error, 'Cannot write to standard output').message)
      process.exit(1)
    }
    if (STREAMING_COMMANDS.has(command ?? '')) process.exit()
  })
}
