import type { FileEntry, Stats } from 'ssh2'
import { isErrorOfKind, WharfError } from '../../../../shared/errors'
import type { Entry } from '../../../../shared/storage'
import type { Chunks } from '../../backend'
import { concurrentChange, checkConditions, fileInTheWay } from '../../errors'
import { ABANDONED_AFTER_MS, asFolderKey, isTemporaryName } from '../../keys'
import { inPiecesOf } from '../../layers/byte-reader'
import { forEachParallel } from '../../parallel'
import type { SftpSession } from './sftp-session'

const CHUNK_BYTES = 128 * 1024
/** Requests overlap, or each chunk would cost a round trip. */
const CHUNKS_IN_FLIGHT = 16

export function toEntry(key: string, stats: Stats): Entry {
  const { size } = stats
  const modifiedAt = stats.mtime * 1000
  if (stats.isFile()) return { key, kind: 'file', size, modifiedAt, version: `${size}-${stats.mtime}` }
  if (stats.isDirectory()) return { key: asFolderKey(key), kind: 'folder', size: 0, modifiedAt }
  const reason = stats.isSymbolicLink() ? 'it is a link' : 'it is a pipe, socket or device'
  return { key, kind: 'skipped', size: 0, modifiedAt, reason }
}

/** A finished file is given its source's old time just before it is renamed, but a fresh access time. */
export function isAbandoned({ filename, attrs }: FileEntry): boolean {
  return (
    isTemporaryName(filename) && Date.now() - Math.max(attrs.mtime, attrs.atime) * 1000 > ABANDONED_AFTER_MS
  )
}

export async function statIfPresent(
  session: SftpSession,
  path: string,
  how: 'stat' | 'lstat',
): Promise<Stats | undefined> {
  try {
    return await session.ask<Stats>((sftp, done) => sftp[how](path, done))
  } catch (thrown) {
    if (isErrorOfKind(thrown, 'not-found')) return undefined
    throw thrown
  }
}

export async function makeFolders(session: SftpSession, path: string): Promise<void> {
  const existing = await statIfPresent(session, path, 'stat')
  if (existing?.isDirectory()) return
  if (existing) throw fileInTheWay()
  if (folderOf(path) !== path) await makeFolders(session, folderOf(path))
  await session
    .ask((sftp, done) => sftp.mkdir(path, done))
    .catch(async (thrown) => {
      // Another write may have just made it.
      if (!(await statIfPresent(session, path, 'stat'))?.isDirectory()) throw thrown
    })
}

export function folderOf(path: string): string {
  return path.includes('/') ? path.slice(0, path.lastIndexOf('/')) || '/' : '.'
}

/** Fails at its end if the file was written to meanwhile. */
export async function* readRange(
  session: SftpSession,
  handle: Buffer,
  entry: Entry,
  range: { start: number; end: number },
): AsyncGenerator<Buffer> {
  const reads: Promise<Buffer>[] = []
  for (let next = range.start; next < range.end || reads.length > 0;) {
    for (; next < range.end && reads.length < CHUNKS_IN_FLIGHT; next += CHUNK_BYTES) {
      const read = readChunk(session, handle, next, Math.min(CHUNK_BYTES, range.end - next))
      read.catch(() => {})
      reads.push(read)
    }
    yield await reads.shift()!
  }
  const now = await session.ask<Stats>((sftp, done) => sftp.fstat(handle, done))
  checkConditions(toEntry(entry.key, now), { ifVersion: entry.version })
}

async function readChunk(
  session: SftpSession,
  handle: Buffer,
  position: number,
  length: number,
): Promise<Buffer> {
  const chunk = Buffer.allocUnsafe(length)
  for (let filled = 0; filled < length;) {
    const count = await session.ask<number>((sftp, done) =>
      sftp.read(handle, chunk, filled, length - filled, position + filled, done),
    )
    if (count === 0) throw concurrentChange()
    filled += count
  }
  return chunk
}

export async function writeContent(session: SftpSession, handle: Buffer, content: Chunks): Promise<void> {
  let length = 0
  await forEachParallel(inPiecesOf(CHUNK_BYTES, content), CHUNKS_IN_FLIGHT, async (piece) => {
    const position = length
    length += piece.length
    await session
      .ask((sftp, done) => sftp.write(handle, piece, 0, piece.length, position, done))
      .catch(explainWriteFailure)
  })
}

export function explainWriteFailure(thrown: unknown): never {
  if (!isErrorOfKind(thrown, 'conflict')) throw thrown
  throw new WharfError('no-space', 'the server could not write it; its disk is probably full', {
    cause: thrown,
  })
}

export function ignoreUnsupported(thrown: unknown): void {
  if (!isErrorOfKind(thrown, 'unsupported')) throw thrown
}
