import { Command, CommanderError } from 'commander'
import { toWharfError } from '../../shared/errors'
import { wharfVersion } from '../base/paths'
import { outliveClosedOutput } from './closed-output'
import { printError } from './terminal'

/** `commands/NAME.ts` adds the command NAME. It sets `process.exitCode` to 1 for findings. */
interface CommandModule {
  register(program: Command): void
}

const commands = import.meta.glob<CommandModule>(['./commands/*.ts', '!**/*.test.ts'])

export async function runCli(args: string[]): Promise<void> {
  outliveClosedOutput(args[0])
  process.on('uncaughtException', (thrown) => process.exit(reportFailure(thrown)))
  const program = new Command('wharf')
    .description('OpenAPI descriptions from HTTP traffic, and two-way sync for folders and buckets.')
    .version(wharfVersion())
    .enablePositionalOptions()
    .showHelpAfterError('Add --help to see how it is used.')
    .exitOverride()
  try {
    // Loading only the command that was asked for keeps start-up short.
    const asked = commands[`./commands/${args[0]}.ts`]
    for (const load of asked ? [asked] : Object.values(commands)) (await load()).register(program)
    await program.parseAsync(args, { from: 'user' })
  } catch (thrown) {
    process.exitCode = reportFailure(thrown)
  }
}

function reportFailure(thrown: unknown): number {
  // Commander has already printed its own message.
  if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? 0 : 2
  const error = toWharfError(thrown)
  printError(error.message)
  if (process.env.WHARF_DEBUG) console.error(thrown)
  return error.kind === 'usage' ? 2 : 1
}
