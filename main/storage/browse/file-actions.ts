import { homedir } from 'node:os'
import { resolve } from 'node:path'
import type { JobRef } from '../../../shared/calls/jobs'
import type { Preview } from '../../../shared/calls/storage'
import { toWharfError, WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { asFolderLocation, parseLocation, splitLocation } from '../../../shared/location'
import type { Entry } from '../../../shared/storage'
import type { Cancellable, Properties } from '../backend'
import { isFolderKey, nameOf, parentKey, temporaryName } from '../keys'
import { checkIsNotTemporary, findItem, withLocation } from '../locations'
import { forEachParallel } from '../parallel'
import { mayBeMisnamed } from '../skipped'
import type { Storage } from '../storage'
import { transfer } from '../transfer'
import { perEngine, type EngineContext, type JobContext } from '../../base/context'
import { listings } from './listings'
import { openFolders, type OpenFolders } from './open-folders'
import { preview } from './preview'

const PARALLEL_DELETIONS = 8

interface Item {
  folder: string
  key: string
}

/** What the browser does to files in place. */
export class FileActions {
  readonly #engine: EngineContext
  readonly #folders: OpenFolders

  constructor(engine: EngineContext) {
    this.#engine = engine
    this.#folders = openFolders(engine)
  }

  async resolve(text: string): Promise<{ folder: string; key?: string }> {
    const isLocal = parseLocation(text).kind === 'local'
    const location = isLocal ? resolve(homedir(), text.replace(/^~(?=$|[/\\])/, '.')) : text
    const { kind } = await withLocation(location, this.#folders.options, ({ storage, key }) =>
      storage.stat(key),
    )
    const { parent, name } = splitLocation(location)
    // A server may name a link that leads to a folder; only opening it tells.
    return kind === 'file' ? { folder: parent, key: name } : { folder: asFolderLocation(location) }
  }

  find({ folder, key }: Item): Promise<Entry | undefined> {
    return this.#folders.use(folder, (storage) => storage.find(key))
  }

  stat({ folder, key }: Item): Promise<Entry> {
    return this.#folders.use(folder, (storage) => storage.stat(key))
  }

  preview({ folder, key }: Item, bytes: number): Promise<Preview> {
    return this.#folders.use(folder, (storage) => preview(storage, key, bytes))
  }

  async setProperties({ folder, key }: Item, properties: Properties): Promise<void> {
    await this.#change(folder, (storage) => storage.setProperties(key, properties))
  }

  mkdir(folder: string, name: string): Promise<void> {
    return this.#change(folder, async (storage) => {
      await checkIsFree(storage, checkedName(name))
      checkIsNotTemporary(storage, name)
      await storage.mkdir(name)
    })
  }

  /** Gives the new key. */
  rename({ folder, key }: Item, name: string): JobRef<string> {
    const bare = parentKey(key) + checkedName(name)
    const renamed = isFolderKey(key) ? `${bare}/` : bare
    return this.#engine.jobs.start({ title: `Renaming ${nameOf(key)}` }, (job) =>
      this.#change(folder, async (storage) => {
        if (renamed === key) return key
        // On a case-insensitive disk, the new name resolves to the item that is being renamed.
        const changesCase = storage.features.folders === 'real' && renamed.toLowerCase() === key.toLowerCase()
        const moveToName = async (from: string): Promise<void> => {
          await checkIsFree(storage, bare)
          await moveWithin(storage, from, bare, job)
        }
        if (!changesCase) return moveToName(key).then(() => renamed)
        const aside = bare + temporaryName()
        await moveWithin(storage, key, aside, job)
        await moveToName(aside).catch(async (thrown) => {
          // This step cannot be cancelled, or the item would keep its temporary name.
          await moveWithin(storage, aside, key, { report: job.report })
          throw thrown
        })
        return renamed
      }),
    )
  }

  delete(folder: string, keys: string[], forGood: boolean): JobRef<void> {
    const title = `Deleting ${keys.length === 1 ? nameOf(keys[0]!) : plural(keys.length, 'item')}`
    return this.#engine.jobs.start({ title }, ({ signal, report }) =>
      this.#change(folder, async (storage) => {
        let done = 0
        const toTrash = !forGood && storage.localPath() !== undefined
        const onProgress = (files: number): void => report({ done, detail: plural(files, 'file') })
        await forEachParallel(keys, toTrash ? 1 : PARALLEL_DELETIONS, async (key) => {
          signal.throwIfAborted()
          // A search can select a folder together with what is in it.
          if ((toTrash || mayBeMisnamed(key)) && !(await findItem({ storage, key }, { signal }))) return
          if (toTrash) await this.#moveToTrash(storage.localPath(key)!)
          else if (isFolderKey(key)) await storage.removeAll(key, { signal, onProgress })
          else await storage.remove(key, { signal })
          report({ done: ++done, total: keys.length })
        })
      }),
    )
  }

  async #moveToTrash(path: string): Promise<void> {
    const withLibrary = async (): Promise<void> => (await import('trash')).default(path, { glob: false })
    try {
      // On Linux the desktop needs a helper program, which may be missing.
      await (this.#engine.host.moveToTrash?.(path).catch(withLibrary) ?? withLibrary())
    } catch (thrown) {
      throw new WharfError(
        'unsupported',
        `${path} cannot be moved to the trash: ${toWharfError(thrown, '').message}`,
      )
    }
  }

  #change<Result>(folder: string, work: (storage: Storage) => Promise<Result>): Promise<Result> {
    return this.#folders.use(folder, (storage) =>
      work(storage).finally(() => listings(this.#engine).noteChange(storage.address())),
    )
  }
}

function checkedName(name: string): string {
  if (name !== '' && !name.includes('/')) return name
  throw new WharfError('bad-input', 'A name cannot be empty, or hold a "/".')
}

async function checkIsFree(storage: Storage, key: string): Promise<void> {
  if (await storage.exists(key))
    throw new WharfError('already-exists', `There is already something named “${nameOf(key)}” here.`)
}

async function moveWithin(
  storage: Storage,
  from: string,
  to: string,
  { signal, report }: Pick<JobContext, 'report'> & Cancellable,
): Promise<void> {
  const problems: string[] = []
  await transfer(
    { storage, key: from },
    { storage, key: to },
    {
      move: true,
      keepExisting: true,
      signal,
      onProgress: ({ files }) => report({ done: files, detail: plural(files, 'file') }),
      onSkip: (message) => problems.push(message),
      onFailure: ({ message }) => problems.push(message),
    },
  )
  if (problems.length > 0)
    throw new WharfError('conflict', `${plural(problems.length, 'file')} kept the old name. ${problems[0]}`)
}

export const fileActions = perEngine((engine) => new FileActions(engine))
