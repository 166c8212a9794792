import { isUtf8 } from 'node:buffer'
import { brotliDecompressSync, constants, inflateRawSync, unzipSync } from 'node:zlib'
import { headerValue, type Body, type Exchange, type Pair } from '../../shared/exchange'
import { toChunks } from '../storage/content'
import { decompress } from '../storage/layers/compression'
import { bodyFromBytes } from '../traffic/bodies'
import { splitUrl } from '../traffic/url'
import { DEFAULT_MAX_BODY_BYTES, toPairs, type RawBody, type RawExchange } from './raw-exchange'

/** Unpacks the bodies and reads them as text where they are. Secrets are still in the result. */
export async function decodeExchange(
  raw: RawExchange,
  maxBodyBytes: number = DEFAULT_MAX_BODY_BYTES,
): Promise<Exchange> {
  return {
    timestamp: new Date(raw.startedAt).toISOString(),
    source: 'proxy',
    httpVersion: `HTTP/${raw.httpVersion}`,
    durationMs: raw.durationMs,
    request: {
      method: raw.method,
      ...splitUrl(raw.url),
      ...(await decodeMessage(toPairs(raw.requestHeaders), raw.requestBody, maxBodyBytes)),
    },
    response: {
      status: raw.status,
      statusText: raw.statusText,
      ...(await decodeMessage(toPairs(raw.responseHeaders), raw.responseBody, maxBodyBytes)),
    },
    error: raw.error,
    frames: raw.frames,
  }
}

async function decodeMessage(
  headers: Pair[],
  raw: RawBody,
  maxBytes: number,
): Promise<{ headers: Pair[]; contentType?: string; body?: Body }> {
  const contentType = headerValue(headers, 'content-type')
  if (raw.size === 0) return { headers, contentType }
  const kept = joinChunks(raw.chunks)
  const codings = headerValue(headers, 'content-encoding')
  const bytes = codings ? await decompressBody(kept, codings, maxBytes) : kept
  if (!bytes) return { headers, contentType, body: { truncated: true } }
  const isWhole = raw.hasEnded && kept.length === raw.size
  const size = raw.hasEnded && !codings ? raw.size : undefined
  const body = isWhole ? bodyFromBytes(bytes, contentType) : startOfBody(bytes, contentType, size)
  return { headers, contentType, body }
}

/** A cut may fall inside a character, which must not make text look binary. */
export function startOfBody(bytes: Buffer, contentType: string | undefined, size?: number): Body {
  const cut = [0, 1, 2, 3].find((count) => isUtf8(bytes.subarray(0, bytes.length - count))) ?? 0
  return { ...bodyFromBytes(bytes.subarray(0, bytes.length - cut), contentType), size, truncated: true }
}

function joinChunks(chunks: Uint8Array[]): Buffer {
  const [only] = chunks
  return chunks.length === 1
    ? Buffer.from(only!.buffer, only!.byteOffset, only!.length)
    : Buffer.concat(chunks)
}

/** Gives nothing past `maxBytes`, and the bytes as they were if they are not what their header says. */
async function decompressBody(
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
