import { setTimeout as sleep } from 'node:timers/promises'
import { toWharfError } from '../../shared/errors'
import { parseLocation } from '../../shared/location'
import type { Node } from '../openapi/document/nodes'
import { isWebAddress } from '../openapi/read/addresses'
import { usableDocument } from '../openapi/read/usable'
import { withLocation } from '../storage/locations'
import { openSpec } from './open-spec'
import type { InputOptions } from './spec-input'

const POLL_MS = { local: 250, remote: 3000 }

export interface Follower {
  onChange(document: Node): void
  /** The last good document stays in use. */
  onFailure(message: string): void
}

type WatchOptions = InputOptions & { signal: AbortSignal }

/** Reads a description again whenever one of its files changes, from when this resolves until `signal` aborts. */
export async function watchSpec(
  files: readonly string[],
  follower: Follower,
  options: WatchOptions,
): Promise<{ ended: Promise<void> }> {
  return { ended: poll(files[0]!, await versionsOf(files, options), follower, options) }
}

async function poll(
  location: string,
  first: Map<string, string>,
  follower: Follower,
  options: WatchOptions,
): Promise<void> {
  const { signal } = options
  const pause = POLL_MS[parseLocation(location).kind === 'local' ? 'local' : 'remote']
  let versions = first
  while (await sleep(pause, true, { signal }).catch(() => false)) {
    const now = await versionsOf([...versions.keys()], options)
    if ([...now].every(([file, version]) => versions.get(file) === version)) continue
    versions = now
    try {
      const spec = await openSpec(location, options)
      // What was seen before reading stands, so that a change made meanwhile is still noticed.
      versions = new Map(spec.files.map((file) => [file, now.get(file) ?? 'new']))
      follower.onChange(usableDocument(spec, options.onWarning))
    } catch (thrown) {
      if (!signal.aborted) follower.onFailure(toWharfError(thrown).message)
    }
  }
}

async function versionsOf(
  files: readonly string[],
  { home, signal }: InputOptions,
): Promise<Map<string, string>> {
  const versions = new Map<string, string>()
  for (const file of files) {
    const entry = isWebAddress(file)
      ? undefined
      : await withLocation(file, { home }, ({ storage, key }) => storage.findFile(key, { signal })).catch(
          () => undefined,
        )
    versions.set(file, [entry?.version, entry?.size, entry?.modifiedAt].join())
  }
  return versions
}
