import type { Command } from 'commander'
import { WharfError } from '../../../shared/errors'
import { formatBytes, plural } from '../../../shared/format'
import { asFolderLocation } from '../../../shared/location'
import type { KeptFile } from '../../../shared/sync'
import { withLocation } from '../../storage/locations'
import type { Storage } from '../../storage/storage'
import { pathOfKey, Subtrees } from '../../sync/paths'
import { purgeTrash } from '../../sync/trash/expiry'
import { newRunId } from '../../sync/trash/layout'
import { listKeptFiles, restoreFile } from '../../sync/trash/restore'
import { reportAndContinue, startSession, type Session } from '../storage-commands'
import { print, printJson, printNote } from '../terminal'

const FOLDER_HELP = 'the folder that was a side of the run'

interface Flags {
  run?: string
  json?: boolean
}

export function register(program: Command): void {
  const trash = program
    .command('trash')
    .description('List and restore files that a sync replaced or deleted.')
  trash
    .command('list')
    .description('List what can be restored, latest first.')
    .argument('<folder>', FOLDER_HELP)
    .argument('[paths...]', 'only these files or folders, from the top of that folder')
    .option('--run <id>', 'only what this run replaced or deleted')
    .option('--json', 'print the list as JSON')
    .action((folder: string, paths: string[], flags: Flags) =>
      inFolder(folder, async (storage, session) => {
        const kept = await listKeptFiles(storage, session)
        printList(
          select(
            kept,
            paths.map((path) => withinFolder(path, folder, kept)),
            flags,
          ),
          flags,
        )
      }),
    )
  trash
    .command('restore')
    .description('Put the latest kept version of files back. What stands there now is kept in its turn.')
    .argument('<folder>', FOLDER_HELP)
    .argument('[paths...]', 'files or folders, from the top of that folder')
    .option('--run <id>', 'take the versions that this run replaced or deleted; without paths, all of them')
    .action((folder: string, paths: string[], flags: Flags) => {
      if (paths.includes('') || (paths.length === 0 && !flags.run))
        throw new WharfError('usage', 'Name the paths to restore, or a run with --run.')
      return inFolder(folder, (storage, session) => restore(storage, session, { folder, paths }, flags))
    })
  trash
    .command('empty')
    .description('Remove all kept files for good.')
    .argument('<folder>', FOLDER_HELP)
    .action((folder: string) =>
      inFolder(folder, async (storage, session) => {
        await purgeTrash(storage, Infinity, session)
        printNote(`Nothing is kept in ${folder} any more.`)
      }),
    )
}

function inFolder(
  folder: string,
  work: (storage: Storage, session: Session) => Promise<void>,
): Promise<void> {
  const session = startSession()
  return withLocation(folder, session, async ({ storage, key }) => {
    await storage.stat(key, session)
    await work(storage.sub(key), session)
  })
}

/** A shell completes `site/index.html`, which is taken for `index.html` in `site` unless it is kept itself. */
function withinFolder(path: string, folder: string, kept: KeptFile[]): string {
  const [bare, top] = [path, asFolderLocation(folder)].map((each) => each.replace(/^\.(?:\/|$)/, '')) as [
    string,
    string,
  ]
  return bare.startsWith(top) && select(kept, [bare], {}).length === 0 ? bare.slice(top.length) : bare
}

/** No paths, or an empty one, stand for everything. */
function select(files: KeptFile[], paths: string[], { run }: Flags): KeptFile[] {
  const wantsAll = paths.length === 0 || paths.includes('')
  const wanted = new Subtrees(paths.map(pathOfKey))
  return files.filter(
    ({ runId, key }) => (!run || runId === run) && (wantsAll || wanted.covers(pathOfKey(key))),
  )
}

function printList(files: KeptFile[], { json }: Flags): void {
  const dated = files.map((file) => ({
    ...file,
    keptAt: new Date(file.keptAt).toISOString(),
    expiresAt: new Date(file.expiresAt).toISOString(),
  }))
  if (json) return printJson(dated)
  if (files.length === 0) printNote('There is nothing to restore.')
  for (const { runId, expiresAt, size, key } of dated) {
    print(`${runId}  until ${expiresAt.slice(0, 10)}  ${formatBytes(size).padStart(8)}  ${key}`)
  }
}

async function restore(
  storage: Storage,
  session: Session,
  asked: { folder: string; paths: string[] },
  flags: Flags,
): Promise<void> {
  const kept = await listKeptFiles(storage, session)
  const paths = asked.paths.map((path) => withinFolder(path, asked.folder, kept))
  for (const path of paths.filter((each) => select(kept, [each], flags).length === 0)) {
    reportAndContinue(new WharfError('not-found', `${storage.locationOf(path)}: no version of it is kept`))
  }
  const latest = new Map(
    select(kept, paths, flags)
      .reverse()
      .map((file) => [file.key, file]),
  )
  if (latest.size === 0 && paths.length === 0)
    throw new WharfError('not-found', `Nothing of run ${flags.run} is kept in ${storage.location}.`)
  const asRunId = newRunId()
  let count = 0
  for (const file of latest.values()) {
    await restoreFile(storage, file, { ...session, asRunId }).then(() => count++, reportAndContinue)
  }
  print(`Restored ${plural(count, 'file')}.`)
}
