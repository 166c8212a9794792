import type { Transform } from 'node:stream'
import { createGunzip, createGzip } from 'node:zlib'
import { WharfError } from '../../../shared/errors'
import type { Chunks } from '../backend'
import { toChunks, type Content } from '../content'
import { codeOf } from '../errors'
import { ByteReader, TruncatedError } from './byte-reader'

export type Codec = 'gzip' | 'zstd' | 'snappy'

const EXTENSIONS: Record<string, Codec> = {
  gz: 'gzip',
  zst: 'zstd',
  zstd: 'zstd',
  sz: 'snappy',
  snappy: 'snappy',
}
const SIGNATURE_BYTES = 10
/** A zstd file may begin with a frame that is to be skipped, as those of `pzstd` do. */
const SIGNATURES: [Codec, RegExp][] = [
  ['gzip', /^1f8b08/],
  ['zstd', /^(?:28b52ffd|5.2a4d18)/],
  ['snappy', /^ff060000734e61507059/],
]
const ZLIB_CHUNK_BYTES = 256 * 1024

/** The codec that a name such as `day.ndjson.gz` asks for. */
export function codecOfName(name: string): Codec | undefined {
  const extension = /\.([a-z]+)$/.exec(name.toLowerCase())?.[1] ?? ''
  return Object.hasOwn(EXTENSIONS, extension) ? EXTENSIONS[extension] : undefined
}

/** The codec that content starting with these bytes was written with. Ten bytes are enough. */
export function codecOfContent(start: Uint8Array): Codec | undefined {
  const hex = Buffer.from(start.subarray(0, SIGNATURE_BYTES)).toString('hex')
  return SIGNATURES.find(([, signature]) => signature.test(hex))?.[0]
}

/** `level` is from 1 to 9 for gzip, and from 1 to 19 for zstd. Snappy has none. */
export async function* compress(content: Content, codec: Codec, level?: number): AsyncGenerator<Uint8Array> {
  const chunks = toChunks(content)
  if (codec === 'gzip') yield* through(chunks, createGzip({ chunkSize: ZLIB_CHUNK_BYTES, level }))
  else if (codec === 'zstd') yield* (await import('./zstd')).compressZstd(chunks, level)
  else yield* (await import('./snappy')).compressSnappy(chunks)
}

/** Knows the codec by the first bytes, whatever the file is called. Plain content passes through. */
export async function* decompress(content: Chunks): AsyncGenerator<Uint8Array> {
  const reader = new ByteReader(content)
  try {
    const codec = codecOfContent(await reader.peek(SIGNATURE_BYTES))
    if (codec === undefined) yield* reader.rest()
    else if (codec === 'gzip') yield* gunzip(reader.rest())
    else if (codec === 'zstd') yield* (await import('./zstd')).decompressZstd(reader)
    else yield* (await import('./snappy')).decompressSnappy(reader)
  } finally {
    // Not awaited: zlib reads ahead, and may be waiting on a source that has stalled.
    reader.close().catch(() => {})
  }
}

async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  try {
    yield* through(chunks, createGunzip({ chunkSize: ZLIB_CHUNK_BYTES }))
  } catch (thrown) {
    if (!codeOf(thrown)?.startsWith('Z_')) throw thrown
    if (codeOf(thrown) === 'Z_BUF_ERROR') throw new TruncatedError('the gzip data is cut short')
    throw new WharfError('corrupt', `the gzip data is damaged (${(thrown as Error).message})`, {
      cause: thrown,
    })
  }
}

/** Unlike a pipeline, it gives all the output there was before it throws. */
async function* through(chunks: AsyncIterable<Uint8Array>, transform: Transform): AsyncGenerator<Uint8Array> {
  const feed = async (): Promise<void> => {
    for await (const chunk of chunks) {
      await new Promise((resolve) => transform.write(chunk, resolve))
      if (transform.destroyed) return
    }
    transform.end()
  }
  feed().catch((thrown) => transform.destroy(thrown))
  try {
    yield* transform
  } catch (thrown) {
    for (let held = transform.read(); held; held = transform.read()) yield held
    throw thrown
  }
}
