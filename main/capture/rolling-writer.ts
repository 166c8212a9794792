import { randomBytes } from 'node:crypto'
import { buffer } from 'node:stream/consumers'
import { promisify } from 'node:util'
import { constants, createGzip, gunzip, gzip as compressAll, type Gzip } from 'node:zlib'
import pLimit from 'p-limit'
import { toWharfError, WharfError } from '../../shared/errors'
import { plural } from '../../shared/format'
import { joinLocation } from '../../shared/location'
import type { Masker } from '../../shared/secrets'
import { writeLocation } from '../storage/locations'
import { irRecordJson } from '../traffic/ir/write-record'
import { writerClosed, type RecordWriter } from '../traffic/write/record-writer'
import { SpoolFile } from './spool'

export interface RollingOptions {
  /** A file is finished this long after its first record. A minute unless set. */
  rollAfterMs?: number
  /** Or once it holds this much text. 64 MB unless set. */
  rollAfterBytes?: number
  /** The data folder that holds saved connections. The user's own unless set. */
  home?: string
  /**
   * A local folder that keeps a hidden copy of each file until it is delivered. The next writer that is
   * given this folder delivers what a killed one left, so use it for one destination only.
   */
  spoolFolder?: string
  /** Hears of a file that could not be written. It is kept, and tried again. */
  onError?(error: WharfError): void
}

export interface RollingWriter extends RecordWriter {
  /** Records that were given up, because storage took none for too long. */
  readonly dropped: number
  /** Why files are waiting, for as long as they are. */
  readonly problem: string | undefined
  /** Before a file is delivered, takes out the secrets that this masker has learnt since the file was begun. */
  mendWith?(masker: Masker): void
}

interface Part {
  name: string
  records: number
  /** The masker's, when the file was begun. */
  revision: number
  spool?: SpoolFile
  bytes: Promise<Buffer>
}

/** The part that is being filled. */
interface OpenPart {
  part: Part
  gzip: Gzip
  /** Not yet handed to `gzip`. */
  text: string
  size: number
  rollTimer: NodeJS.Timeout
  spoolTimer?: NodeJS.Timeout
}

/** What may wait in memory, compressed, for storage that is slow or down. */
const MAX_WAITING_BYTES = 128_000_000
const RETRY_MS = 5000
const SPOOL_MS = 200
/** Compression runs on another thread, and takes text best in pieces of about this size. */
const PIECE_BYTES = 256_000

/**
 * Writes to a folder or bucket in gzipped NDJSON files, each whole or absent. Their names begin with
 * the time and never clash with another writer's. `write` never waits for storage.
 */
export function rollingWriter(folder: string, options: RollingOptions = {}): RollingWriter {
  const { rollAfterMs = 60_000, rollAfterBytes = 64_000_000, home, spoolFolder } = options
  const writerId = randomBytes(6).toString('hex')
  const waiting: Part[] = []
  const abandoned = spoolFolder === undefined ? [] : SpoolFile.abandonedIn(spoolFolder)
  let current: OpenPart | undefined
  const uploadQueue = pLimit(1)
  let masker: Masker | undefined
  let retry: NodeJS.Timeout | undefined
  let failure: WharfError | undefined
  let [parts, waitingBytes, dropped, isClosed] = [0, 0, 0, false]

  function begin(): OpenPart {
    const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '')
    const name = `${time}-${writerId}-${String(++parts).padStart(5, '0')}.ndjson.gz`
    const spool = spoolFolder === undefined ? undefined : new SpoolFile(spoolFolder, name)
    const gzip = createGzip({ level: 3 }).on('data', (chunk: Buffer) => {
      waitingBytes += chunk.length
      try {
        spool?.append(chunk)
      } catch (thrown) {
        // The file is still whole in memory.
        options.onError?.(toWharfError(thrown, spoolFolder))
      }
    })
    const part = { name, records: 0, revision: masker?.revision ?? 0, spool, bytes: buffer(gzip) }
    return { part, gzip, text: '', size: 0, rollTimer: setTimeout(roll, rollAfterMs) }
  }

  function roll(): Promise<void> {
    if (current) {
      clearTimeout(current.rollTimer)
      clearTimeout(current.spoolTimer)
      current.gzip.end(current.text)
      waiting.push(current.part)
      current = undefined
    }
    return upload()
  }

  function upload(): Promise<void> {
    return uploadQueue(async () => {
      clearTimeout(retry)
      try {
        for (let part = waiting[0]; part; part = waiting[0]) {
          const bytes = await part.bytes
          const whole = masker && masker.revision > part.revision ? await mended(bytes, masker) : bytes
          await writeLocation(joinLocation(folder, part.name), whole, { home })
          waitingBytes -= bytes.length
          waiting.shift()
          part.spool?.remove()
        }
        // Last, so that one which cannot be delivered holds up nothing new.
        for (let spool = abandoned[0]; spool; spool = abandoned[0]) {
          const bytes = await spool.salvage()
          if (bytes.length > 0) await writeLocation(joinLocation(folder, spool.name), bytes, { home })
          abandoned.shift()
          spool.remove()
        }
        failure = undefined
      } catch (thrown) {
        failure = toWharfError(thrown, folder)
        if (!isClosed) retry = setTimeout(upload, RETRY_MS).unref()
        options.onError?.(failure)
      }
    })
  }

  if (abandoned.length > 0) void upload()
  return {
    get dropped() {
      return dropped
    },
    get problem() {
      return failure?.message
    },
    mendWith: (given) => void (masker = given),
    async write(exchange) {
      if (isClosed) throw writerClosed()
      if (waitingBytes + (current?.gzip.writableLength ?? 0) > MAX_WAITING_BYTES) return void dropped++
      const line = `${irRecordJson(exchange)}\n`
      const open = (current ??= begin())
      open.part.records++
      open.text += line
      if (open.part.spool) open.spoolTimer ??= setTimeout(flushToSpool, SPOOL_MS, open)
      if ((open.size += line.length) >= rollAfterBytes) void roll()
      else if (open.text.length >= PIECE_BYTES) compress(open)
    },
    async flush() {
      await roll()
      if (failure) throw failure
    },
    async close() {
      if (isClosed) return
      isClosed = true
      await roll()
      const left = waiting.splice(0)
      for (const { records } of left) dropped += records
      if (dropped === 0) return
      const cause = failure?.message ?? 'it could not keep up'
      const comfort = left.some(({ spool }) => spool?.isWhole)
        ? `. The waiting files are kept in ${spoolFolder}, and the next recording to that place delivers them.`
        : ''
      throw new WharfError(
        failure?.kind ?? 'unavailable',
        `${plural(dropped, 'exchange')} did not reach ${folder}: ${cause}${comfort}`,
      )
    },
  }
}

async function mended(gzipped: Buffer, masker: Masker): Promise<Buffer> {
  const lines = (await promisify(gunzip)(gzipped)).toString().split('\n')
  const clean = lines.map((line) => masker.mend(line))
  if (clean.every((line, index) => line === lines[index])) return gzipped
  return promisify(compressAll)(clean.join('\n'), { level: 3 })
}

function compress(open: OpenPart): void {
  open.gzip.write(open.text)
  open.text = ''
}

function flushToSpool(open: OpenPart): void {
  open.spoolTimer = undefined
  compress(open)
  open.gzip.flush(constants.Z_SYNC_FLUSH)
}
