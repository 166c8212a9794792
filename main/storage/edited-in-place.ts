import type { Entry } from '../../shared/storage'
import type { Cancellable } from './backend'
import type { CopyEndpoint } from './copy-endpoint'
import { concurrentChange, errorAt } from './errors'

/**
 * An edit that keeps size and time also keeps a local file's version, and shows only in its change time. That
 * moves for other reasons too, such as a new hard link, so the content decides. Call it just before destroying
 * the file that was `seen`.
 */
export async function refuseIfEditedInPlace(
  storage: CopyEndpoint,
  seen: Pick<Entry, 'key' | 'size' | 'changedAt'>,
  md5AsSeen: () => Promise<string> | string | undefined,
  options: Cancellable,
): Promise<void> {
  if (seen.changedAt === undefined || seen.size === 0) return
  const now = await storage.findFile(seen.key, options)
  if (!now || now.changedAt === seen.changedAt) return
  if ((await storage.hash(seen.key, 'md5', options)) !== (await md5AsSeen()))
    throw errorAt(storage.locationOf(seen.key), concurrentChange())
}
