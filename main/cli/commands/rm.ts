import type { Command } from 'commander'
import { WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { errorAt, notFound } from '../../storage/errors'
import { findItem, openItem, withPlace, type Place } from '../../storage/locations'
import { reportAndContinue, startSession, type Session } from '../storage-commands'
import { clearProgress, showProgress } from '../terminal'

interface Flags {
  recursive?: boolean
  force?: boolean
}

export function register(program: Command): void {
  program
    .command('rm')
    .description('Remove files and empty folders for good.')
    .argument('<locations...>')
    .option('-r, --recursive', 'remove folders and buckets with all that is in them')
    .option('-f, --force', "ignore what does not exist, and allow -r to empty a connection's root")
    .action(async (locations: string[], flags: Flags) => {
      const session = startSession()
      for (const location of locations) {
        await withPlace(openItem(location, session), (place) => remove(place, flags, session)).catch(
          reportAndContinue,
        )
      }
      clearProgress()
    })
}

async function remove({ storage, key }: Place, { recursive, force }: Flags, session: Session): Promise<void> {
  // What `/$FOLDER`, `server:/$FOLDER` and `s3://$BUCKET` come to when the variable is not set.
  const isEverything =
    /^(?:file|sftp):\/\/[^/]*\/$/.test(storage.address()) || storage.location.endsWith('://')
  if (key === '' && (!force || !recursive || isEverything)) {
    const remedy = isEverything ? '' : ' Add -rf to remove all that is in it.'
    throw new WharfError('bad-input', `${storage.location} is a root.${remedy}`)
  }
  const entry = await findItem({ storage, key }, session)
  if (!entry && force) return
  if (!entry) throw errorAt(storage.locationOf(key), notFound())
  if (entry.kind !== 'folder') return storage.remove(key, session)
  if (recursive) {
    const onProgress = (files: number): void => showProgress(`Removed ${plural(files, 'file')}`)
    return storage.removeAll(key, { ...session, onProgress })
  }
  await storage.rmdir(key, session).catch((error: WharfError) => {
    throw error.kind === 'conflict'
      ? new WharfError(error.kind, `${error.message}. Add -r to remove it all.`)
      : error
  })
}
