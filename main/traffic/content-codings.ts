import { brotliDecompressSync, constants, inflateRawSync, unzipSync } from 'node:zlib'
import { toChunks } from '../storage/content'
import { decompress } from '../storage/layers/compression'

/** Gives nothing past `maxBytes`, and the bytes as they were if they are not what their header says. */
export async function decompressBody(
  packed: Buffer,
  codings: string,
  maxBytes: number,
): Promise<Buffer | undefined> {
  let bytes: Buffer | undefined = packed
  try {
    for (const coding of codings.toLowerCase().split(',').reverse())
      bytes &&= await decompressOnce(bytes, coding.trim(), maxBytes)
    return bytes
  } catch (thrown) {
    return (thrown as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE' ? undefined : packed
  }
}

/** A stream that is cut short, or still open, gives what it has so far. */
function decompressOnce(
  bytes: Buffer,
  coding: string,
  maxOutputLength: number,
): Buffer | Promise<Buffer | undefined> {
  const lenient = { maxOutputLength, finishFlush: constants.Z_SYNC_FLUSH }
  switch (coding) {
    case 'gzip':
    case 'x-gzip':
      return unzipSync(bytes, lenient)
    case 'deflate':
      // Some servers leave out the zlib header that the standard asks for.
      return (bytes[0]! & 0x0f) === 8 ? unzipSync(bytes, lenient) : inflateRawSync(bytes, lenient)
    case 'br':
      return brotliDecompressSync(bytes, { maxOutputLength, finishFlush: constants.BROTLI_OPERATION_FLUSH })
    case 'zstd':
      return decompressZstdBody(bytes, maxOutputLength)
    default:
      return bytes
  }
}

async function decompressZstdBody(bytes: Buffer, maxBytes: number): Promise<Buffer | undefined> {
  const chunks: Uint8Array[] = []
  let size = 0
  try {
    for await (const chunk of decompress(toChunks(bytes))) {
      if ((size += chunk.length) > maxBytes) return undefined
      chunks.push(chunk)
    }
  } catch (thrown) {
    if (size === 0) throw thrown
  }
  return Buffer.concat(chunks)
}
