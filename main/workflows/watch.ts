import { lstat, readdir, stat } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { isSystemFile } from '../traffic/read/input-files'

const POLL_INTERVAL_MS = 200

export interface WatchOptions {
  /** How long the files must stay unchanged before a change is reported. */
  debounceMs: number
  /** Files that the caller writes itself. */
  ignored: readonly string[]
  signal: AbortSignal
}

/**
 * Yields once at the start, and then whenever the files under `paths` have changed. It ends when
 * `signal` aborts. Polling sees files that are replaced or made later, on every system and file system.
 */
export async function* changesTo(paths: readonly string[], options: WatchOptions): AsyncGenerator<void> {
  const { debounceMs, signal } = options
  const ignored = new Set(options.ignored.map((path) => resolve(path)))
  const look = async (): Promise<string> =>
    (await Promise.all(paths.map((path) => stateOf(resolve(path), ignored)))).join()
  const pause = (milliseconds: number): Promise<void> =>
    sleep(milliseconds, undefined, { signal }).catch(() => {})
  let reported = await look()
  yield
  while (!signal.aborted) {
    await pause(POLL_INTERVAL_MS)
    const state = await look()
    if (state === reported) continue
    // A capture that never stops growing must not hold back the result for ever.
    reported = await quietState(state, look, () => pause(debounceMs))
    if (!signal.aborted) yield
  }
}

const MOST_PAUSES = 10

async function quietState(
  first: string,
  look: () => Promise<string>,
  pause: () => Promise<void>,
): Promise<string> {
  let state = first
  for (let pauses = 0; pauses < MOST_PAUSES; pauses++) {
    await pause()
    const next = await look()
    if (next === state) break
    state = next
  }
  return state
}

async function stateOf(path: string, ignored: ReadonlySet<string>, isNamed: boolean = true): Promise<string> {
  const stats = ignored.has(path) ? undefined : await (isNamed ? stat : lstat)(path).catch(() => undefined)
  if (!stats) return ''
  if (!stats.isDirectory()) return `${path} ${stats.size} ${stats.mtimeMs}\n`
  const names = (await readdir(path).catch(() => [])).filter((name) => !isSystemFile(name)).sort()
  return (await Promise.all(names.map((name) => stateOf(join(path, name), ignored, false)))).join('')
}
