import { extname } from 'node:path'
import { toWharfError, WharfError } from '../../shared/errors'
import type { Entry } from '../../shared/storage'
import type { Chunks, CopyOptions, WriteOptions } from './backend'
import { checkConditions, errorAt } from './errors'
import { parentKey, temporaryName } from './keys'
import type { Storage } from './storage'

/** Object stores know the MD5 of a small file by themselves. Reading a huge one twice would cost too much. */
const HASHED_FIRST_BYTES = { least: 8 * 1024 ** 2, most: 5 * 1024 ** 3 }
/** Hashing takes half as long again as a fast download, which for a larger file is worth a thread. */
const LARGEST_HASHED_HERE_BYTES = 64 * 1024 ** 2

/** Copies a file through this process, checking its length and, where the source has one, its MD5. */
export async function streamCopy(
  source: Storage,
  from: string,
  target: Storage,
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
    const md5 = entry.size > LARGEST_HASHED_HERE_BYTES && entry.hashes?.md5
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

/** Copies a file, and then removes it unless it has changed. */
export async function moveByCopying(
  source: Storage,
  from: string,
  target: Storage,
  to: string,
  options: CopyOptions,
): Promise<Entry> {
  const { signal } = options
  const original = await source.findFile(from, { signal })
  const version = options.ifSourceVersion ?? original?.version
  const copyTo = (key: string, conditions: CopyOptions): Promise<Entry> =>
    source.copy(from, key, { ...conditions, to: target, ifSourceVersion: version })
  const removeSource = async (): Promise<void> => {
    await target.flush()
    await source.remove(from, { ifVersion: version })
  }
  // One file can be reached under two host names, through a link, or on a disk that is mounted twice.
  const mayBeOne = target.backend !== source.backend || target.features.folders === 'real'
  const existing =
    original && mayBeOne && !options.ifAbsent ? await target.findFile(to, { signal }) : undefined
  if (!existing || existing.size !== original?.size) {
    const copied = await copyTo(to, options)
    await removeSource()
    return copied
  }

  // Removing the source could then remove the copy, which therefore waits aside.
  // The name is not a hidden one, since for a moment it holds the only copy.
  const aside = `${parentKey(to)}moving${temporaryName()}${extname(to)}`
  const checkTarget = (current: Entry | undefined): void => {
    try {
      checkConditions(current, options)
    } catch (thrown) {
      throw errorAt(target.locationOf(to), thrown)
    }
  }
  checkTarget(existing)
  await copyTo(aside, { ...options, ifVersion: undefined })
  let isRemoved = false
  try {
    if (options.ifVersion !== undefined) checkTarget(await target.findFile(to))
    await removeSource()
    isRemoved = true
    // If it was one file, the destination has gone with the source.
    const isTaken = options.ifVersion === undefined || (await target.findFile(to))
    return await target.move(aside, to, isTaken ? { ifVersion: options.ifVersion } : { ifAbsent: true })
  } catch (thrown) {
    // A removal whose answer was lost may have happened all the same.
    if (!isRemoved && (await source.findFile(from).catch(() => undefined))) {
      // The first failure is the one to report.
      await target.remove(aside).catch(() => {})
      throw thrown
    }
    const { kind, message } = toWharfError(thrown)
    throw new WharfError(kind, `${message}. The file is safe at ${target.locationOf(aside)}`, {
      cause: thrown,
    })
  }
}

/** An upload in parts has an MD5 only if it is told one at its start, which lets it be compared later. */
async function checksumFor(
  source: Storage,
  entry: Entry,
  target: Storage,
  signal: AbortSignal | undefined,
): Promise<Pick<WriteOptions, 'md5' | 'trustMd5'>> {
  const { key, size, version, hashes } = entry
  if (hashes?.md5) return { md5: hashes.md5, trustMd5: size > LARGEST_HASHED_HERE_BYTES }
  const canKeepIt = target.features.metadata === 'native' && target.features.hashes.includes('md5')
  const isWorthIt = size > HASHED_FIRST_BYTES.least && size <= HASHED_FIRST_BYTES.most
  if (!canKeepIt || !isWorthIt || !source.backend.hash) return {}
  const md5 = await source.hash(key, 'md5', { signal })
  const isUnchanged = (await source.findFile(key, { signal }))?.version === version
  return isUnchanged ? { md5, trustMd5: true } : {}
}
