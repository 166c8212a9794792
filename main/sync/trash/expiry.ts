// Many machines share one trash, and any of them may have a wrong clock. So age is judged by the store's own.
import { isErrorOfKind } from '../../../shared/errors'
import type { Entry } from '../../../shared/storage'
import { DEFAULT_KEEP_DAYS } from '../../../shared/sync'
import type { Cancellable } from '../../storage/backend'
import { forEachParallel } from '../../storage/parallel'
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

const PARALLEL_REMOVALS = 16
/** Stands in for the `.gitignore` where a store refuses that name, or lets only its owner replace it. */
const PROBE = TRASH_FOLDER + TIME_FILE

/** The time that the store gives to a file that is written now. */
export async function timeOfStore(storage: Storage, options: Cancellable): Promise<number> {
  const timeOfWriting = async (key: string): Promise<number> => {
    const written = await storage.write(key, '*\n', options)
    // The answer to a write may carry this computer's time. Another machine may have just cleared the trash away.
    return ((await storage.findFile(key, options)) ?? written).modifiedAt
  }
  try {
    return await timeOfWriting(GITIGNORE)
  } catch (thrown) {
    if (isErrorOfKind(thrown, 'cancelled') || isErrorOfKind(thrown, 'unavailable')) throw thrown
    const time = await timeOfWriting(PROBE)
    await storage.remove(PROBE, options)
    return time
  }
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
  // Asking the store takes a write, so this computer's clock is asked first. One that is behind only asks later.
  if (await seemsDue(storage, Date.now() - elapsedMs, options))
    await purgeTrash(storage, (await timeOfStore(storage, options)) - elapsedMs, options)
}

/** Removes for good what has expired by `now`. With `Infinity`, that is everything. */
export async function purgeTrash(storage: Storage, now: number, options: Cancellable = {}): Promise<void> {
  for (const runId of await listRuns(storage, options))
    if (await hasExpired(storage, runId, now, options)) await storage.removeAll(folderOfRun(runId), options)
  const tombstones = await listTombstones(storage, options)
  const old = tombstones.filter((each) => isOldTombstone(each, now))
  if (old.length > 0 && old.length === tombstones.length) await storage.removeAll(TOMBSTONE_FOLDER, options)
  else await forEachParallel(old, PARALLEL_REMOVALS, ({ key }) => storage.remove(key, options))
  await removeIfEmpty(storage, options)
}

async function seemsDue(storage: Storage, now: number, options: Cancellable): Promise<boolean> {
  const entries = await entriesIfPresent(storage, { prefix: TRASH_FOLDER, signal: options.signal })
  const runs = runsAmong(entries)
  for (const runId of runs) if (await hasExpired(storage, runId, now, options)) return true
  // Tombstones can be many, and wait for the next run that expires.
  if (runs.length > 0 || entries.length === 0) return false
  if (entries.every(({ key }) => key === GITIGNORE)) return true
  return (await listTombstones(storage, options)).some((each) => isOldTombstone(each, now))
}

async function hasExpired(
  storage: Storage,
  runId: string,
  now: number,
  options: Cancellable,
): Promise<boolean> {
  return timesOf(runId)!.expiresAt <= now && (await storeTimesOf(storage, runId, options)).expiresAt <= now
}

function listTombstones(storage: Storage, { signal }: Cancellable): Promise<Entry[]> {
  return entriesIfPresent(storage, { prefix: TOMBSTONE_FOLDER, signal })
}

function isOldTombstone({ modifiedAt }: Entry, now: number): boolean {
  return modifiedAt + DEFAULT_KEEP_DAYS * DAY_MS <= now
}

async function removeIfEmpty(storage: Storage, options: Cancellable): Promise<void> {
  const entries = await entriesIfPresent(storage, { prefix: TRASH_FOLDER, signal: options.signal })
  if (entries.some(({ key }) => key !== GITIGNORE)) return
  await storage.remove(GITIGNORE, options)
  await storage.rmdir(TRASH_FOLDER, options).catch((thrown) => {
    if (!isErrorOfKind(thrown, 'conflict')) throw thrown
  })
}
