import type { Command } from 'commander'
import { checkIsNotTemporary, withLocation } from '../../storage/locations'
import { reportAndContinue, startSession } from '../storage-commands'

export function register(program: Command): void {
  program
    .command('mkdir')
    .description('Make folders or buckets, with their parents. One that exists is left as it is.')
    .argument('<locations...>')
    .action(async (locations: string[]) => {
      const session = startSession()
      for (const location of locations) {
        await withLocation(location, session, ({ storage, key }) => {
          checkIsNotTemporary(storage, key)
          return storage.mkdir(key, session)
        }).catch(reportAndContinue)
      }
    })
}
