import * as fs from 'node:fs'
import { Readable } from 'node:stream'
import { promisify } from 'node:util'
import { WharfError } from '../../../../shared/errors'
import type { Entry } from '../../../../shared/storage'
import type { ReadOptions } from '../../backend'
import { concurrentChange, checkConditions, codeOf, notAFile } from '../../errors'
import { toEntry } from './local-root'
import { SMALL_FILE_BYTES } from './local-write'

const CHUNK_BYTES = 1024 * 1024
/** Without the last flag, opening a pipe would wait for a writer. */
const READ_FLAGS = fs.constants.O_RDONLY | fs.constants.O_NOFOLLOW | fs.constants.O_NONBLOCK

const read = promisify(fs.read)

export interface LocalFile {
  entry: Entry
  mode: number
  /** A small range is read at once. A stream owns the open file. */
  content: Buffer | Readable
}

export function readFile(key: string, path: string, options: ReadOptions): LocalFile {
  const file = open(path)
  let isOwnedByStream = false
  try {
    const stats = fs.fstatSync(file)
    const entry = toEntry(key, stats)
    if (entry.kind === 'folder') throw notAFile()
    if (entry.reason) throw new WharfError('unsupported', entry.reason)
    checkConditions(entry, { ifVersion: options.ifVersion })
    const end = Math.min(options.end ?? Infinity, entry.size)
    const start = Math.min(options.start ?? 0, end)
    isOwnedByStream = end - start > SMALL_FILE_BYTES
    const content = isOwnedByStream
      ? streamRange(file, stats, start, end)
      : readRange(file, stats, start, end)
    return { entry, mode: stats.mode & 0o777, content }
  } finally {
    if (!isOwnedByStream) fs.closeSync(file)
  }
}

function open(path: string): number {
  try {
    if (process.platform === 'win32' && fs.lstatSync(path).isSymbolicLink()) throw linkRefused()
    return fs.openSync(path, READ_FLAGS)
  } catch (thrown) {
    throw codeOf(thrown) === 'ELOOP' ? linkRefused() : thrown
  }
}

function linkRefused(): WharfError {
  return new WharfError('denied', 'it is a link, and links are not followed')
}

/**
 * Bytes that were read during a write may mix old and new. A writer can put the time back, but not the change
 * time. That also moves when the file gains or loses a name, which is no edit.
 */
function expectUnwritten(file: number, before: fs.Stats): void {
  const { size, mtimeMs, ctimeMs, nlink } = fs.fstatSync(file)
  const wasTouched = ctimeMs !== before.ctimeMs && nlink === before.nlink
  if (wasTouched || size !== before.size || mtimeMs !== before.mtimeMs) throw concurrentChange()
}

function readRange(file: number, stats: fs.Stats, start: number, end: number): Buffer {
  const bytes = Buffer.allocUnsafe(end - start)
  for (let filled = 0; filled < bytes.length;) {
    const count = fs.readSync(file, bytes, filled, bytes.length - filled, start + filled)
    if (count === 0) throw concurrentChange()
    filled += count
  }
  expectUnwritten(file, stats)
  return bytes
}

function streamRange(file: number, stats: fs.Stats, start: number, end: number): Readable {
  let position = start
  let reading = Promise.resolve()
  const readChunk = async (): Promise<Buffer | null> => {
    if (position === end) {
      expectUnwritten(file, stats)
      return null
    }
    const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, end - position))
    const { bytesRead } = await read(file, chunk, 0, chunk.length, position)
    if (bytesRead === 0) throw concurrentChange()
    position += bytesRead
    return chunk.subarray(0, bytesRead)
  }
  return new Readable({
    highWaterMark: CHUNK_BYTES,
    read() {
      reading = readChunk().then(
        (chunk) => void this.push(chunk),
        (error) => void this.destroy(error),
      )
    },
    destroy(error, done) {
      void reading.then(() => fs.close(file, () => done(error)))
    },
  })
}
