import type { Entry } from '../../shared/storage'
import type { Chunks, CopyOptions, WriteOptions } from './backend'
import type { CopyEndpoint } from './copy-endpoint'

/** Object stores know the MD5 of a small file by themselves. Reading a huge one twice would cost too much. */
const HASHED_FIRST_BYTES = { least: 8 * 1024 ** 2, most: 5 * 1024 ** 3 }
/** Above this size the MD5 is computed on a worker, since hashing takes 1.5 times as long as a fast download. */
const MAX_HASHED_HERE_BYTES = 64 * 1024 ** 2

/** Copies a file through this process, checking its length and, where the source has one, its MD5. */
export async function streamCopy(
  source: CopyEndpoint,
  from: string,
  target: CopyEndpoint,
  to: string,
  { ifSourceVersion, ifAbsent, ifVersion, signal, onProgress, through }: CopyOptions,
): Promise<Entry> {
  let opened = await source.open(from, { ifVersion: ifSourceVersion, signal })
  const { entry } = opened
  let attempts = 0
  const content = async (): Promise<Chunks> => {
    if (attempts++ > 0) {
      opened.stream.destroy()
      opened = await source.open(from, { ifVersion: entry.version, signal })
    }
    const md5 = entry.size > MAX_HASHED_HERE_BYTES && entry.hashes?.md5
    const chunks = md5
      ? (await import('./md5-thread')).checkedOnThread(opened.stream, md5, source.locationOf(from))
      : opened.stream
    return through ? through(chunks) : chunks
  }
  // A download should not scatter hidden metadata files through the user's folders.
  const keepsProperties = target.features.metadata === 'native' || target.backend === source.backend
  const { contentType, metadata, headers } = entry
  const properties = keepsProperties ? { contentType, metadata, headers } : {}
  try {
    return await target.write(to, content, {
      ...properties,
      // What has no version, such as a channel, has no size either.
      size: entry.version === undefined ? undefined : entry.size,
      ...(await checksumFor(source, entry, target, signal)),
      modifiedAt: entry.modifiedAt || undefined,
      ifAbsent,
      ifVersion,
      signal,
      onProgress,
    })
  } finally {
    opened.stream.destroy()
  }
}

/** An upload in parts has an MD5 only if it is told one at its start, which lets it be compared later. */
async function checksumFor(
  source: CopyEndpoint,
  entry: Entry,
  target: CopyEndpoint,
  signal: AbortSignal | undefined,
): Promise<Pick<WriteOptions, 'md5' | 'trustMd5'>> {
  const { key, size, version, hashes } = entry
  if (hashes?.md5) return { md5: hashes.md5, trustMd5: size > MAX_HASHED_HERE_BYTES }
  const canKeepIt = target.features.metadata === 'native' && target.features.hashes.includes('md5')
  const isWorthIt = size > HASHED_FIRST_BYTES.least && size <= HASHED_FIRST_BYTES.most
  if (!canKeepIt || !isWorthIt || !source.backend.hash) return {}
  const md5 = await source.hash(key, 'md5', { signal })
  const isUnchanged = (await source.findFile(key, { signal }))?.version === version
  return isUnchanged ? { md5, trustMd5: true } : {}
}
