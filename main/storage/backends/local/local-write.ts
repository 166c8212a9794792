import * as fs from 'node:fs'
import { dirname, sep } from 'node:path'
import { promisify } from 'node:util'
import { WharfError } from '../../../../shared/errors'
import type { Entry } from '../../../../shared/storage'
import type { Chunks, Conditions, WriteOptions } from '../../backend'
import { eachChunk } from '../../content'
import { checkConditions, codeOf, notAFile } from '../../errors'
import { createHasher } from '../../hashes'
import { temporaryName } from '../../keys'
import { entryAt, makeFolders, statIfPresent, toEntry } from './local-root'
import { hasDetails, writeDetails, type Details } from './sidecar'

/** Up to this size, synchronous calls are much faster than the thread pool. */
export const SMALL_FILE_BYTES = 256 * 1024

const WRITE_BUFFER_BYTES = 1024 * 1024
/** A large file is flushed as it grows, so that its last flush has little left to do. */
const FLUSH_EVERY_BYTES = 32 * 1024 * 1024
/** Node cuts times to whole microseconds, so that rounding could otherwise lose one. */
const HALF_MICROSECOND_MS = 0.0005

const fsync = promisify(fs.fsync)
const fdatasync = promisify(fs.fdatasync)
const writev = promisify(fs.writev)

export interface LocalWrite extends WriteOptions {
  /** The permissions of a new file. One that is replaced keeps its own. */
  mode?: number
  hashes?: Details['hashes']
  /** Hears of each folder whose content changed. */
  touch(folder: string): void
}

/** Writes a temporary sibling, sets its time, flushes it, and renames it into place. */
export async function writeFile(
  key: string,
  path: string,
  content: Chunks,
  options: LocalWrite,
): Promise<Entry> {
  const existing = statIfPresent(path)
  checkIsReplaceable(existing)
  checkConditions(existing && toEntry(key, existing), options)
  const folder = dirname(path)
  const temporary = folder + sep + temporaryName()
  const keptMode = existing?.isFile() ? existing.mode & 0o777 : undefined
  const file = create(temporary, keptMode ?? options.mode, options.touch)
  try {
    if (existing?.isFile()) keepOwner(file, existing)
    const { entry, details } = await fill(file, key, content, { ...options, mode: keptMode }).finally(() =>
      fs.closeSync(file),
    )
    options.signal?.throwIfAborted()
    commit(temporary, path, entry, details, options)
    options.touch(folder)
    return { ...entryAt(key, path)!, ...details }
  } catch (thrown) {
    fs.rmSync(temporary, { force: true })
    throw thrown
  }
}

/** A rename would put a plain file in the place of a device such as /dev/null. */
export function checkIsReplaceable(existing: fs.Stats | undefined): void {
  if (existing?.isDirectory()) throw notAFile()
  if (existing && !existing.isFile() && !existing.isSymbolicLink()) {
    throw new WharfError('unsupported', 'it is a pipe, socket or device')
  }
}

/** Renames the file at `from` into place. It is synchronous, so nothing else in this process can interleave. */
export function commit(
  from: string,
  path: string,
  entry: Entry,
  details: Details,
  conditions: Conditions,
): void {
  const keepsDetails = hasDetails(details)
  // On macOS, a hard link to a symbolic one would be to the file that it leads to.
  const isExclusive = conditions.ifAbsent && entry.kind === 'file'
  if (keepsDetails || conditions.ifVersion !== undefined || (conditions.ifAbsent && !isExclusive)) {
    const current = entryAt(entry.key, path)
    checkConditions(current, conditions)
    if (keepsDetails) writeDetails(path, entry.version!, details, current?.version)
  }
  if (isExclusive) renameExclusively(from, path)
  else fs.renameSync(from, path)
}

/** A time in milliseconds as `futimes` needs it. A number before 1970 would be taken to mean "now". */
export function utimeOf(time: number): number | Date {
  if (time < 0) return new Date(time)
  // Whole seconds need no rounding offset, which a Node version that keeps nanoseconds would store.
  return (time % 1000 === 0 ? time : time + HALF_MICROSECOND_MS) / 1000
}

function create(path: string, mode: number | undefined, touch: LocalWrite['touch']): number {
  try {
    return fs.openSync(path, 'wx', mode)
  } catch (thrown) {
    if (codeOf(thrown) !== 'ENOENT' && codeOf(thrown) !== 'ENOTDIR') throw thrown
    makeFolders(dirname(path)).forEach(touch)
    return fs.openSync(path, 'wx', mode)
  }
}

/** Only root may give a file away. Others can at least keep a group that they belong to. */
function keepOwner(file: number, { uid, gid }: fs.Stats): void {
  for (const owner of [uid, -1]) {
    try {
      return fs.fchownSync(file, owner, gid)
    } catch {
      // The file then belongs to whoever replaced it.
    }
  }
}

async function fill(
  file: number,
  key: string,
  content: Chunks,
  { contentType, metadata, headers, hashes, keepHash, modifiedAt, mode }: LocalWrite,
): Promise<{ entry: Entry; details: Details }> {
  const hasher = keepHash ? createHasher('md5') : undefined
  if (content instanceof Uint8Array && content.length <= SMALL_FILE_BYTES) {
    hasher?.update(content)
    fs.writeFileSync(file, content)
  } else {
    await writeChunks(file, content, (chunk) => hasher?.update(chunk))
  }
  if (mode !== undefined && (fs.fstatSync(file).mode & 0o777) !== mode) fs.fchmodSync(file, mode)
  if (modifiedAt !== undefined) fs.futimesSync(file, utimeOf(modifiedAt), utimeOf(modifiedAt))
  await fsync(file)
  const details = { contentType, metadata, headers, hashes: hasher ? { md5: hasher.digest('hex') } : hashes }
  return { entry: toEntry(key, fs.fstatSync(file)), details: hasDetails(details) ? details : {} }
}

/** Gathers the next megabyte while the last one is being written. */
async function writeChunks(
  file: number,
  content: Chunks,
  onChunk: (chunk: Uint8Array) => void,
): Promise<void> {
  let gathered: Uint8Array[] = []
  let length = 0
  let unflushed = 0
  let writing = Promise.resolve()
  let flushing = Promise.resolve()
  try {
    for await (const chunk of eachChunk(content)) {
      onChunk(chunk)
      gathered.push(chunk)
      length += chunk.length
      if (length < WRITE_BUFFER_BYTES) continue
      await writing
      writing = writeAll(file, gathered, length)
      writing.catch(() => {})
      unflushed += length
      if (unflushed >= FLUSH_EVERY_BYTES) {
        flushing = flushing.then(() => fdatasync(file))
        flushing.catch(() => {})
        unflushed = 0
      }
      gathered = []
      length = 0
    }
  } finally {
    await writing.finally(() => flushing)
  }
  await writeAll(file, gathered, length)
}

async function writeAll(file: number, chunks: Uint8Array[], length: number): Promise<void> {
  if (length === 0) return
  const { bytesWritten } = await writev(file, chunks)
  // On a full disk a write is partial, and only the next one reports the error.
  if (bytesWritten < length) {
    await writeAll(file, [Buffer.concat(chunks).subarray(bytesWritten)], length - bytesWritten)
  }
}

/** A hard link fails if the name is taken, even by another process at the same moment. */
function renameExclusively(from: string, path: string): void {
  try {
    fs.linkSync(from, path)
  } catch (thrown) {
    if (codeOf(thrown) === 'EEXIST') throw thrown
    // This disk has no hard links.
    checkConditions(entryAt('', path), { ifAbsent: true })
    return fs.renameSync(from, path)
  }
  fs.unlinkSync(from)
}
