// Node 20 has no zstd. The frame format is that of RFC 8878.
import { Decompress } from 'fzstd'
import { createXXHash64, type IHasher } from 'hash-wasm'
import { WharfError } from '../../../shared/errors'
import type { Chunks } from '../backend'
import { inPiecesOf, type ByteReader } from './byte-reader'

const MAGIC = 0xfd2fb528
const SKIPPABLE_MAGIC = 0x184d2a50
const HAS_CHECKSUM = 0b100
const SINGLE_SEGMENT = 0b100000
const RUN_LENGTH_BLOCK = 1
const LAST_BLOCK = 1
const FRAME_BYTES = 4 * 1024 * 1024
/** The same limit as the `zstd` command's. */
const MAX_WINDOW_BYTES = 128 * 1024 * 1024
const DATA = 'the zstd data'

/** Writes frames of 4 MiB, each with its checksum. Every reader takes them as one stream. */
export async function* compressZstd(content: Chunks, level?: number): AsyncGenerator<Uint8Array> {
  const zstd = await (await import('@hpcc-js/wasm-zstd')).Zstd.load()
  const hasher = await createXXHash64()
  const toFrame = (piece: Uint8Array): Buffer => {
    const frame = Buffer.concat([zstd.compress(piece, level), checksumOf(hasher.init().update(piece))])
    frame[4]! |= HAS_CHECKSUM
    return frame
  }
  let isEmpty = true
  for await (const piece of inPiecesOf(FRAME_BYTES, content)) {
    isEmpty = false
    yield toFrame(piece)
  }
  if (isEmpty) yield toFrame(new Uint8Array())
}

export async function* decompressZstd(reader: ByteReader): AsyncGenerator<Uint8Array> {
  const hasher = await createXXHash64()
  while (!(await reader.isAtEnd())) {
    const magic = await reader.take(4, DATA)
    if (magic.readUInt32LE() === MAGIC) yield* readFrame(reader, magic, hasher)
    else if (magic.readUInt32LE() >>> 4 === SKIPPABLE_MAGIC >>> 4) await skipFrame(reader)
    else throw damaged(reader)
  }
}

/** Hands the decoder one block at a time, which bounds memory, and checks the sum that it ignores. */
async function* readFrame(reader: ByteReader, magic: Buffer, hasher: IHasher): AsyncGenerator<Uint8Array> {
  const header = await readHeader(reader)
  hasher.init()
  const output: Uint8Array[] = []
  const decoder = new Decompress((bytes) => output.push(bytes))
  let input = [magic, header]
  for (let isLast = false; !isLast; input = []) {
    const blockHeader = await reader.take(3, DATA)
    const bits = blockHeader.readUIntLE(0, 3)
    isLast = (bits & LAST_BLOCK) !== 0
    input.push(blockHeader, await reader.take(((bits >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : bits >> 3, DATA))
    const checksum = isLast && header[0]! & HAS_CHECKSUM ? await reader.take(4, DATA) : undefined
    try {
      decoder.push(Buffer.concat(checksum ? [...input, checksum] : input), isLast)
    } catch {
      throw damaged(reader)
    }
    for (const bytes of output) hasher.update(bytes)
    if (checksum && !checksum.equals(checksumOf(hasher))) throw damaged(reader)
    yield* output.splice(0).filter((bytes) => bytes.length > 0)
  }
}

async function readHeader(reader: ByteReader): Promise<Buffer> {
  const descriptor = await reader.take(1, DATA)
  const flags = descriptor[0]!
  const isSingleSegment = (flags & SINGLE_SEGMENT) !== 0
  if (flags & 0b11) throw new WharfError('unsupported', `${DATA} needs a dictionary`)
  const sizeBytes = [isSingleSegment ? 1 : 0, 2, 4, 8][flags >> 6]!
  const fields = await reader.take(sizeBytes + (isSingleSegment ? 0 : 1), DATA)
  const windowBytes = isSingleSegment
    ? fields.reduceRight((size, byte) => size * 256 + byte, 0)
    : 2 ** (10 + (fields[0]! >> 3))
  if (windowBytes > MAX_WINDOW_BYTES) throw new WharfError('limit', `${DATA} needs a window of over 128 MiB`)
  return Buffer.concat([descriptor, fields])
}

async function skipFrame(reader: ByteReader): Promise<void> {
  for (let left = (await reader.take(4, DATA)).readUInt32LE(); left > 0; left -= FRAME_BYTES) {
    await reader.take(Math.min(left, FRAME_BYTES), DATA)
  }
}

/** The low four bytes of the hash, least significant first. */
function checksumOf(hasher: IHasher): Buffer {
  return Buffer.from(hasher.digest('binary')).subarray(4).reverse()
}

function damaged({ position }: ByteReader): WharfError {
  return new WharfError('corrupt', `${DATA} is damaged before byte ${position}`)
}
