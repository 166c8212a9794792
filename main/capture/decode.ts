import { isUtf8 } from 'node:buffer'
import { headerValue, type Body, type Exchange, type Intervention, type Pair } from '../../shared/exchange'
import { bodyFromBytes } from '../traffic/bodies'
import { decompressBody } from '../traffic/content-codings'
import { splitUrl } from '../traffic/url'
import {
  DEFAULT_MAX_BODY_BYTES,
  toPairs,
  type RawBody,
  type RawExchange,
  type RawIntervention,
} from './raw-exchange'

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
    ...(raw.intervention && { intervention: await decodeIntervention(raw.intervention, maxBodyBytes) }),
  }
}

async function decodeIntervention(
  { request, response, ...rest }: RawIntervention,
  maxBytes: number,
): Promise<Intervention> {
  return {
    ...rest,
    request: request && {
      method: request.method,
      ...splitUrl(request.url),
      ...(await decodeMessage(toPairs(request.headers), request.body, maxBytes)),
    },
    response: response && {
      status: response.status,
      statusText: response.statusText,
      ...(await decodeMessage(toPairs(response.headers), response.body, maxBytes)),
      // It was replaced before any of it came, so it is unknown, not empty.
      ...(response.body.size === 0 && !response.body.hasEnded && { body: { truncated: true } }),
    },
  }
}

export async function decodeMessage(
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
