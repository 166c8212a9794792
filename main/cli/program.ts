import { Command, CommanderError } from 'commander'
import { toWharfError } from '../../shared/errors'
import { wharfVersion } from '../base/paths'
import { outliveClosedOutput } from './closed-output'
import { printError } from './terminal'

/** `commands/NAME.ts` adds the command NAME. It sets `process.exitCode` to 1 for findings. */
interface CommandModule {
  register(program: Command): void
}

const modules = import.meta.glob<CommandModule>(['./commands/*.ts', '!**/*.test.ts'])

/** Every command, as `--help` lists them. */
const COMMAND_GROUPS: Record<string, string[]> = {
  'Descriptions:': ['generate', 'update', 'drift', 'probe', 'diff', 'validate-spec', 'mock', 'serve', 'site'],
  'Traffic files:': ['convert', 'validate', 'merge'],
  'Live capture:': ['start', 'run', 'status', 'sessions', 'aggregate', 'export'],
  'Storage:': ['connections', 'ls', 'stat', 'cat', 'cp', 'mv', 'rm', 'mkdir', 'link', 's3-server'],
  'Sync:': ['copy', 'sync', 'move', 'check', 'bisync', 'trash'],
  'The app:': ['ui'],
}

export async function runCli(args: string[]): Promise<void> {
  outliveClosedOutput(args[0])
  process.on('uncaughtException', (thrown) => process.exit(reportFailure(thrown)))
  try {
    await (await createProgram(args[0])).parseAsync(args, { from: 'user' })
  } catch (thrown) {
    process.exitCode = reportFailure(thrown)
  }
}

/** Loading only the command that was `asked` for keeps start-up short. */
export async function createProgram(asked?: string): Promise<Command> {
  const program = new Command('wharf')
    .description('OpenAPI descriptions from HTTP traffic, and two-way sync for folders and buckets.')
    .version(wharfVersion())
    .enablePositionalOptions()
    .showHelpAfterError('Add --help to see how it is used.')
    .exitOverride()
  const isKnown = `./commands/${asked}.ts` in modules
  for (const [heading, names] of Object.entries(COMMAND_GROUPS)) {
    program.commandsGroup(heading)
    for (const name of names.filter((each) => !isKnown || each === asked))
      (await modules[`./commands/${name}.ts`]!()).register(program)
  }
  return program.helpCommand('help [command]', 'Show the flags of a command.').configureHelp({
    subcommandTerm: (command) => command.name(),
  })
}

function reportFailure(thrown: unknown): number {
  // Commander has already printed its own message.
  if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? 0 : 2
  const error = toWharfError(thrown)
  printError(error.message)
  if (process.env.WHARF_DEBUG) console.error(thrown)
  return error.kind === 'usage' ? 2 : 1
}
