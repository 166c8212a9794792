import type { Command } from 'commander'
import { runTransfers, type TransferFlags } from '../storage-transfers'

export function register(program: Command): void {
  program
    .command('mv')
    .description('Move or rename files or folders. A source is removed only once its copy is whole.')
    .usage('[options] <source...> <destination>')
    .argument('<locations...>', 'sources, then the destination')
    .option('-n, --no-clobber', 'leave files that already exist, and their sources')
    .option('--json', 'print a report as JSON')
    .action((locations: string[], flags: TransferFlags) => runTransfers(locations, flags, true))
}
