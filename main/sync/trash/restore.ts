import { WharfError } from '../../../shared/errors'
import type { KeptFile } from '../../../shared/sync'
import type { Cancellable } from '../../storage/backend'
import type { Storage } from '../../storage/storage'
import { storeTimesOf } from './expiry'
import {
  digestName,
  entriesIfPresent,
  folderOfRun,
  KEY_SUFFIX,
  listRuns,
  LONG_FOLDER,
  newRunId,
  TIME_FILE,
  timesOf,
} from './layout'
import { Trash } from './trash'

type KeptRef = Pick<KeptFile, 'runId' | 'key'>

/** What can be restored in a folder that has been a side of a run, latest first. */
export async function listKeptFiles(storage: Storage, options: Cancellable = {}): Promise<KeptFile[]> {
  const files: KeptFile[] = []
  for (const runId of (await listRuns(storage, options)).reverse()) {
    const prefix = folderOfRun(runId)
    const entries = await entriesIfPresent(storage, { prefix, recursive: true, signal: options.signal })
    const hasOwnTime = entries.some(({ key }) => key === prefix + TIME_FILE)
    const times = hasOwnTime ? await storeTimesOf(storage, runId, options) : timesOf(runId)!
    for (const { kind, key: place, size } of entries) {
      const name = place.slice(prefix.length)
      const isLong = name.startsWith(LONG_FOLDER)
      if (kind !== 'file' || name === TIME_FILE || (isLong && name.endsWith(KEY_SUFFIX))) continue
      const key = isLong ? String(await storage.readBytes(place + KEY_SUFFIX, options)) : name
      files.push({ runId, key, size, ...times })
    }
  }
  return files.sort((a, b) => b.keptAt - a.keptAt)
}

/** The key in `storage` that holds a kept file's content. */
export async function placeOfKept(
  storage: Storage,
  { runId, key }: KeptRef,
  options: Cancellable = {},
): Promise<string> {
  const folder = folderOfRun(runId)
  // The short place comes first, since a server may refuse even to look for the other.
  for (const place of timesOf(runId) ? [folder + LONG_FOLDER + digestName(key), folder + key] : [])
    if (await storage.findFile(place, options)) return place
  throw new WharfError('not-found', `${storage.locationOf(key)}: run ${runId} has no copy of it`)
}

/** Puts a kept file back at its path. What stands there now is kept in its turn, under `asRunId`. */
export async function restoreFile(
  storage: Storage,
  { runId, key }: KeptRef,
  { signal, asRunId = newRunId() }: Cancellable & { asRunId?: string } = {},
): Promise<void> {
  const kept = await placeOfKept(storage, { runId, key }, { signal })
  const current = await storage.findFile(key, { signal })
  const write = (): Promise<unknown> =>
    storage.copy(kept, key, { ifAbsent: !current, ifVersion: current?.version, signal })
  await (current ? new Trash(storage, asRunId).replace(current, { signal }, write) : write())
  await storage.flush()
  await storage.remove(kept)
}
