import { randomBytes } from 'node:crypto'
import { isErrorOfKind, WharfError } from '../../shared/errors'
import { DEFAULT_KEEP_DAYS, type KeptFile } from '../../shared/sync'
import type { Cancellable } from '../storage/backend'
import type { Storage } from '../storage/storage'
import { OWN_PREFIX } from './paths'

/** In the root of each side. It holds a folder for each run, in which files have their old paths. */
export const TRASH_FOLDER = `${OWN_PREFIX}-trash/`

const DAY_MS = 86_400_000
const RUN_ID = /^(\d{4})(\d\d)(\d\d)-(\d\d)(\d\d)(\d\d)-(\d{3})[\da-f]{4}-(\d+)d$/

interface Version {
  key: string
  size: number
  version?: string
}

/** Such as `20260131-094500-123af09-30d`. It says when, and for how long, so the trash needs no index. */
export function newRunId(keepDays: number = DEFAULT_KEEP_DAYS, now: number = Date.now()): string {
  if (!Number.isSafeInteger(keepDays) || keepDays < 0) {
    throw new WharfError('usage', 'The days to keep files must be a whole number, 0 or more.')
  }
  const time = new Date(now).toISOString().replace(/[-:Z]/g, '').replace(/[T.]/g, '-')
  return `${time}${randomBytes(2).toString('hex')}-${keepDays}d`
}

function timesOf(runId: string): Pick<KeptFile, 'keptAt' | 'expiresAt'> | undefined {
  const [, year, month, day, hour, minute, second, millisecond, days] = RUN_ID.exec(runId) ?? []
  const keptAt = Date.parse(`${year}-${month}-${day}T${hour}:${minute}:${second}.${millisecond}Z`)
  return Number.isNaN(keptAt) ? undefined : { keptAt, expiresAt: keptAt + Number(days) * DAY_MS }
}

/** Where one run puts what it replaces and deletes on one side. */
export class Trash {
  readonly #storage: Storage
  /** Absent when nothing is to be kept. */
  readonly #folder: string | undefined

  constructor(storage: Storage, runId: string) {
    this.#storage = storage
    this.#folder = runId.endsWith('-0d') ? undefined : `${TRASH_FOLDER}${runId}/`
  }

  async remove({ key, version }: Version, { signal }: Cancellable): Promise<void> {
    if (this.#folder === undefined) await this.#storage.remove(key, { ifVersion: version, signal })
    else await this.#storage.move(key, this.#folder + key, { ifSourceVersion: version, signal })
  }

  /** Keeps a copy and then has `write` replace the file, so that its path is never empty. */
  async replace<Result>(
    old: Version,
    { signal }: Cancellable,
    write: () => Promise<Result>,
  ): Promise<Result> {
    if (this.#folder === undefined) return write()
    const kept = this.#folder + old.key
    await this.#storage.copy(old.key, kept, { ifSourceVersion: old.version, mayLink: true, signal })
    await this.#storage.flush()
    try {
      return await write()
    } catch (thrown) {
      // A file that fails in every run must not fill the trash. If this fails too, a spare copy stays.
      await this.#dropIfNotReplaced(old, kept).catch(() => {})
      throw thrown
    }
  }

  /** A write that reported failure may still have happened, so the trash copy is dropped only if the hashes match. */
  async #dropIfNotReplaced({ key }: Version, kept: string): Promise<void> {
    const [now, before] = [await this.#storage.findFile(key), await this.#storage.findFile(kept)]
    const isSameFile = now?.changedAt !== undefined && now.version === before?.version
    const isSameContent = now?.hashes?.md5 !== undefined && now.hashes.md5 === before?.hashes?.md5
    if (isSameFile || isSameContent) await this.#storage.remove(kept)
  }
}

/** What can be restored in a folder that has been a side of a run, latest first. */
export async function listKeptFiles(storage: Storage, options: Cancellable = {}): Promise<KeptFile[]> {
  const files: KeptFile[] = []
  for (const runId of (await listRuns(storage, options)).reverse()) {
    const prefix = `${TRASH_FOLDER}${runId}/`
    const times = timesOf(runId)!
    for await (const { kind, key, size } of storage.entries({
      prefix,
      recursive: true,
      signal: options.signal,
    })) {
      if (kind === 'file') files.push({ runId, key: key.slice(prefix.length), size, ...times })
    }
  }
  return files
}

/** Puts a kept file back at its path. What stands there now is kept in its turn, under `asRunId`. */
export async function restoreFile(
  storage: Storage,
  { runId, key }: Pick<KeptFile, 'runId' | 'key'>,
  { signal, asRunId = newRunId() }: Cancellable & { asRunId?: string } = {},
): Promise<void> {
  const kept = `${TRASH_FOLDER}${runId}/${key}`
  if (!timesOf(runId) || !(await storage.findFile(kept, { signal }))) {
    throw new WharfError('not-found', `${storage.locationOf(key)}: run ${runId} has no copy of it`)
  }
  const current = await storage.findFile(key, { signal })
  const write = (): Promise<unknown> =>
    storage.copy(kept, key, { ifAbsent: !current, ifVersion: current?.version, signal })
  await (current ? new Trash(storage, asRunId).replace(current, { signal }, write) : write())
  await storage.flush()
  await storage.remove(kept)
}

/** Removes for good what has expired by `now`. With `Infinity`, that is everything. */
export async function purgeTrash(storage: Storage, now: number, options: Cancellable = {}): Promise<void> {
  const runs = await listRuns(storage, options)
  const expired = runs.filter((runId) => timesOf(runId)!.expiresAt <= now)
  for (const runId of expired) await storage.removeAll(`${TRASH_FOLDER}${runId}/`, options)
  if (expired.length === 0 || expired.length < runs.length) return
  await storage.rmdir(TRASH_FOLDER, options).catch((thrown) => {
    if (!isErrorOfKind(thrown, 'conflict')) throw thrown
  })
}

async function listRuns(storage: Storage, { signal }: Cancellable): Promise<string[]> {
  const runs: string[] = []
  try {
    for await (const { kind, key } of storage.entries({ prefix: TRASH_FOLDER, signal })) {
      const name = key.slice(TRASH_FOLDER.length, -1)
      if (kind === 'folder' && timesOf(name)) runs.push(name)
    }
  } catch (thrown) {
    if (!isErrorOfKind(thrown, 'not-found')) throw thrown
  }
  return runs
}
