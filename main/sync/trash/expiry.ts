// Many machines share one trash, and any of them may have a wrong clock. So age is judged by the store's own.
import { isErrorOfKind } from '../../../shared/errors'
import { DEFAULT_KEEP_DAYS } from '../../../shared/sync'
import type { Cancellable } from '../../storage/backend'
import type { Storage } from '../../storage/storage'
import {
  DAY_MS,
  entriesIfPresent,
  folderOfRun,
  GITIGNORE,
  listRuns,
  runsAmong,
  TIME_FILE,
  timesOf,
  TOMBSTONE_FOLDER,
  TRASH_FOLDER,
} from './layout'

/** The time that the store gives to a file that is written now. */
export async function timeOfStore(storage: Storage, options: Cancellable): Promise<number> {
  const written = await storage.write(GITIGNORE, '*\n', options)
  // The answer to a write may carry this computer's time. Another machine may have just cleared the trash away.
  return ((await storage.findFile(GITIGNORE, options)) ?? written).modifiedAt
}

/** When a run's files were kept, and when they expire. */
export async function storeTimesOf(
  storage: Storage,
  runId: string,
  options: Cancellable,
): Promise<{ keptAt: number; expiresAt: number }> {
  const { keptAt, expiresAt } = timesOf(runId)!
  const lag =
    ((await storage.findFile(folderOfRun(runId) + TIME_FILE, options))?.modifiedAt ?? keptAt) - keptAt
  return { keptAt: keptAt + lag, expiresAt: expiresAt + lag }
}

/** For the end of a run that began `elapsedMs` ago. Age counts up to then, so that a long run spares its own files. */
export async function purgeExpired(storage: Storage, elapsedMs: number, options: Cancellable): Promise<void> {
  // Most runs need not ask the store. A clock that is behind only makes them ask later.
  const entries = await entriesIfPresent(storage, { prefix: TRASH_FOLDER, signal: options.signal })
  const runs = runsAmong(entries)
  const isDue = (runId: string): boolean => timesOf(runId)!.expiresAt <= Date.now() - elapsedMs
  if (runs.length > 0 ? runs.some(isDue) : entries.length > 0)
    await purgeTrash(storage, (await timeOfStore(storage, options)) - elapsedMs, options)
}

/** Removes for good what has expired by `now`. With `Infinity`, that is everything. */
export async function purgeTrash(storage: Storage, now: number, options: Cancellable = {}): Promise<void> {
  const { signal } = options
  for (const runId of await listRuns(storage, options)) {
    if (timesOf(runId)!.expiresAt > now || (await storeTimesOf(storage, runId, options)).expiresAt > now)
      continue
    await storage.removeAll(folderOfRun(runId), options)
  }
  const tombstones = await entriesIfPresent(storage, { prefix: TOMBSTONE_FOLDER, signal })
  if (tombstones.length > 0) {
    const old = tombstones.filter(({ modifiedAt }) => modifiedAt + DEFAULT_KEEP_DAYS * DAY_MS <= now)
    if (old.length === tombstones.length) await storage.removeAll(TOMBSTONE_FOLDER, options)
    else for (const { key } of old) await storage.remove(key, options)
  }
  await removeIfEmpty(storage, options)
}

async function removeIfEmpty(storage: Storage, options: Cancellable): Promise<void> {
  const entries = await entriesIfPresent(storage, { prefix: TRASH_FOLDER, signal: options.signal })
  if (entries.some(({ key }) => key !== GITIGNORE)) return
  await storage.remove(GITIGNORE, options)
  await storage.rmdir(TRASH_FOLDER, options).catch((thrown) => {
    if (!isErrorOfKind(thrown, 'conflict')) throw thrown
  })
}
