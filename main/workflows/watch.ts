// Polling sees files that are replaced or made later, on every system, file system and storage.
import { lstat, readdir, stat } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { parseLocation } from '../../shared/location'
import type { Entry } from '../../shared/storage'
import { withLocation } from '../storage/locations'
import { isSystemFile } from '../traffic/read/input-files'

const POLL_MS = { local: 200, remote: 3000 }
/** A capture that never stops growing must not hold back the result for ever. */
const MOST_DEBOUNCES = 10

export interface WatchOptions {
  /** How long the files must stay unchanged before a change is reported. */
  debounceMs?: number
  /** Files that the caller writes itself. */
  ignored?: readonly string[]
  home?: string
  signal: AbortSignal
}

/** For each location, a text that changes when anything at or below it does. */
type Snapshot = Map<string, string>

/**
 * Yields once at the start, and then whenever the files at or below `locations` have changed, until `signal`
 * aborts. `locations` is asked each time, since reading a file may show that others belong to it.
 */
export async function* watch(
  locations: () => readonly string[],
  options: WatchOptions,
): AsyncGenerator<void> {
  const { debounceMs, signal } = options
  const pause = (milliseconds: number): Promise<boolean> =>
    sleep(milliseconds, true, { signal }).catch(() => false)
  let reported = await snapshotOf(locations(), options)
  yield
  while (await pause(POLL_MS[locations().every(isLocal) ? 'local' : 'remote'])) {
    let now = await snapshotOf(locations(), options)
    if (!differs(now, reported)) continue
    for (let count = 0; debounceMs && count < MOST_DEBOUNCES && (await pause(debounceMs)); count++) {
      const before = now
      now = await snapshotOf(locations(), options)
      if (!differs(now, before)) break
    }
    reported = now
    if (!signal.aborted) yield
  }
}

function differs(now: Snapshot, before: Snapshot): boolean {
  return [...now].some(([location, state]) => before.get(location) !== state)
}

function isLocal(location: string): boolean {
  return parseLocation(location).kind === 'local'
}

async function snapshotOf(locations: readonly string[], options: WatchOptions): Promise<Snapshot> {
  const ignored = new Set(options.ignored?.map((each) => (isLocal(each) ? resolve(each) : each)))
  const stateOf = (location: string): Promise<string> =>
    isLocal(location) ? localState(resolve(location), ignored) : remoteState(location, ignored, options)
  return new Map(await Promise.all(locations.map(async (each) => [each, await stateOf(each)] as const)))
}

async function localState(
  path: string,
  ignored: ReadonlySet<string>,
  isNamed: boolean = true,
): Promise<string> {
  const stats = ignored.has(path) ? undefined : await (isNamed ? stat : lstat)(path).catch(() => undefined)
  if (!stats) return ''
  if (!stats.isDirectory()) return `${path} ${stats.ino} ${stats.size} ${stats.mtimeMs}\n`
  const names = (await readdir(path).catch(() => [])).filter((name) => !isSystemFile(name)).sort()
  return (await Promise.all(names.map((name) => localState(join(path, name), ignored, false)))).join('')
}

/** A storage that cannot be reached counts as changed, so that reading it says why. */
function remoteState(
  location: string,
  ignored: ReadonlySet<string>,
  { home, signal }: WatchOptions,
): Promise<string> {
  const lineOf = ({ key, version, size, modifiedAt }: Entry): string =>
    `${key} ${version} ${size} ${modifiedAt}\n`
  return withLocation(location, { home }, async ({ storage, key }) => {
    const file = key === '' ? undefined : await storage.findFile(key, { signal })
    if (file) return lineOf(file)
    const folder = storage.sub(key)
    let state = ''
    for await (const entry of folder.entries({ recursive: true, signal }))
      if (entry.kind === 'file' && !isSystemFile(entry.key) && !ignored.has(folder.locationOf(entry.key)))
        state += lineOf(entry)
    return state
  }).catch(() => '')
}
