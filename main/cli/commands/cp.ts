import { pipeline } from 'node:stream/promises'
import type { Command } from 'commander'
import { WharfError } from '../../../shared/errors'
import { isPipeOrDevice, readLocation, writeLocation } from '../../storage/locations'
import { startSession } from '../storage-commands'
import { runTransfers, splitDestination, type TransferFlags } from '../storage-transfers'

const STANDARD_STREAM = '-'

export function register(program: Command): void {
  program
    .command('cp')
    .description('Copy files or folders between any two locations.')
    .usage('[options] <source...> <destination>')
    .argument('<locations...>', 'sources, then the destination; "-" is standard input or output')
    .option('-r, --recursive', 'copy folders; a source that ends in "/" stands for its content')
    .option('-n, --no-clobber', 'leave files that already exist')
    .option('--json', 'print a report as JSON')
    .action((locations: string[], flags: TransferFlags) =>
      locations.some(isStream) ? copyStream(locations, flags) : runTransfers(locations, flags, false),
    )
}

function isStream(location: string): boolean {
  return location === STANDARD_STREAM || isPipeOrDevice(location)
}

async function copyStream(locations: string[], { clobber }: TransferFlags): Promise<void> {
  const { sources, destination } = splitDestination(locations)
  const [source = ''] = sources
  if (sources.length > 1) throw new WharfError('usage', 'With "-" or a pipe, give only one source.')
  const session = startSession()
  const content = source === STANDARD_STREAM ? process.stdin : (await readLocation(source, session)).stream
  if (destination === STANDARD_STREAM) await pipeline(content, process.stdout, { end: false })
  else await writeLocation(destination, content, { ...session, ifAbsent: !clobber })
}
