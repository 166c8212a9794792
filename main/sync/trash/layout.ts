// Where things are in the trash. Machines that run different versions share it, so this only ever grows.
import { createHash, randomBytes } from 'node:crypto'
import { isErrorOfKind, WharfError } from '../../../shared/errors'
import type { Entry } from '../../../shared/storage'
import { DEFAULT_KEEP_DAYS, type KeptFile } from '../../../shared/sync'
import type { ListOptions } from '../../storage/backend'
import type { Storage } from '../../storage/storage'
import { OWN_PREFIX } from '../paths'

/** In the root of each side. It holds a folder for each run, in which files have their old paths. */
export const TRASH_FOLDER = `${OWN_PREFIX}-trash/`
/** Hides the trash from git. Writing it is also how the store is asked for its time. */
export const GITIGNORE = `${TRASH_FOLDER}.gitignore`
export const TOMBSTONE_FOLDER = `${TRASH_FOLDER}tombstones/`
/** In a run's folder, if that run's clock was behind. Its time is the store's, and counts in place of the id's. */
export const TIME_FILE = `${OWN_PREFIX}-time`
/** In a run's folder. It holds files whose own keys would be too long, each beside a file with that key. */
export const LONG_FOLDER = `${OWN_PREFIX}-long/`
export const KEY_SUFFIX = '.key'

export const DAY_MS = 86_400_000
const RUN_ID = /^(\d{4})(\d\d)(\d\d)-(\d\d)(\d\d)(\d\d)-(\d{3})[\da-f]{4}-(\d+)d$/

/** Such as `20260131-094500-123af09-30d`. It says when, and for how long, so the trash needs no index. */
export function newRunId(keepDays: number = DEFAULT_KEEP_DAYS, now: number = Date.now()): string {
  if (!Number.isSafeInteger(keepDays) || keepDays < 0) {
    throw new WharfError('usage', 'The days to keep files must be a whole number, 0 or more.')
  }
  const time = new Date(now).toISOString().replace(/[-:Z]/g, '').replace(/[T.]/g, '-')
  return `${time}${randomBytes(2).toString('hex')}-${keepDays}d`
}

export function timesOf(runId: string): Pick<KeptFile, 'keptAt' | 'expiresAt'> | undefined {
  const [, year, month, day, hour, minute, second, millisecond, days] = RUN_ID.exec(runId) ?? []
  const keptAt = Date.parse(`${year}-${month}-${day}T${hour}:${minute}:${second}.${millisecond}Z`)
  return Number.isNaN(keptAt) ? undefined : { keptAt, expiresAt: keptAt + Number(days) * DAY_MS }
}

export function folderOfRun(runId: string): string {
  return `${TRASH_FOLDER}${runId}/`
}

/** A name of fixed length that stands for `text`. */
export function digestName(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 32)
}

/** A folder that is not there is empty. */
export async function entriesIfPresent(storage: Storage, options: ListOptions): Promise<Entry[]> {
  const entries: Entry[] = []
  try {
    for await (const entry of storage.entries(options)) entries.push(entry)
  } catch (thrown) {
    if (!isErrorOfKind(thrown, 'not-found')) throw thrown
  }
  return entries
}

/** Oldest first. */
export async function listRuns(storage: Storage, { signal }: ListOptions): Promise<string[]> {
  return runsAmong(await entriesIfPresent(storage, { prefix: TRASH_FOLDER, signal }))
}

export function runsAmong(entries: readonly Entry[]): string[] {
  const names = entries.flatMap(({ kind, key }) =>
    kind === 'folder' ? [key.slice(TRASH_FOLDER.length, -1)] : [],
  )
  return names.filter((name) => timesOf(name))
}
