import type { Preview } from '../../../shared/calls/storage'
import { toWharfError } from '../../../shared/errors'
import { formatBytes } from '../../../shared/format'
import { indentJson } from '../../../shared/json-text'
import { TruncatedError } from '../layers/byte-reader'
import { codecOfContent, decompress } from '../layers/compression'
import { encodingOf } from '../layers/text'
import { collect } from '../content'
import type { Storage } from '../storage'

const MAX_IMAGE_BYTES = 25_000_000
/** zstd gives nothing until it has a whole block, of up to 128 KiB. */
const LEAST_READ_BYTES = 160_000
const HEX_BYTES = 512

/** Matched against the first bytes, read as Latin-1. */
const IMAGE_TYPES: [type: string, signature: RegExp][] = [
  ['image/png', /^\x89PNG/],
  ['image/jpeg', /^\xff\xd8\xff/],
  ['image/gif', /^GIF8[79]a/],
  ['image/webp', /^RIFF.{4}WEBP/s],
  ['image/avif', /^.{4}ftypavi[fs]/s],
  ['image/bmp', /^BM.{4}\p{Cc}{4}/su],
  ['image/svg+xml', /^(?:\xef\xbb\xbf)?\s*(?:<[?!][^>]*>\s*)*<svg[\s>]/],
]
const WHARF_NAME = /\.har(?:\.\w+)?$/i
const WHARF_CONTENT = [
  /(?:^|[{,]\s*)["']?(?:openapi|swagger)["']?\s*:\s*["']?[23]\.\d/m,
  /^\s*\{\s*"log"\s*:\s*\{/,
  /"_postman_id"|schema\.getpostman\.com/,
  /"request"\s*:\s*\{[^}]{0,2000}"method"\s*:/,
]

/** Describes the start of a file, of which no more is fetched than is shown. */
export async function preview(storage: Storage, key: string, bytes: number): Promise<Preview> {
  const { entry, stream } = await storage.open(key, { end: Math.max(bytes, LEAST_READ_BYTES) })
  const stored = await collect(stream)
  const codec = codecOfContent(stored)
  const facts = { entry, codec, opensInWharf: WHARF_NAME.test(key) }
  let start: Start
  try {
    start = await unpackStart(stored, bytes)
  } catch (thrown) {
    return {
      ...facts,
      content: { as: 'nothing', reason: `It cannot be unpacked: ${toWharfError(thrown).message}.` },
    }
  }
  const isPartial = start.isPartial || stored.length < entry.size
  const imageType = IMAGE_TYPES.find(([, signature]) =>
    signature.test(start.bytes.toString('latin1', 0, 1024)),
  )?.[0]
  if (imageType) {
    const isTooLarge = entry.size > MAX_IMAGE_BYTES
    const whole =
      isPartial && !isTooLarge ? await unpackStart(await storage.readBytes(key), MAX_IMAGE_BYTES) : start
    if (isTooLarge || whole.isPartial) {
      return {
        ...facts,
        content: {
          as: 'nothing',
          reason: `Images of over ${formatBytes(MAX_IMAGE_BYTES)} are not shown.`,
        },
      }
    }
    return {
      ...facts,
      content: { as: 'image', url: `data:${imageType};base64,${whole.bytes.toString('base64')}` },
    }
  }
  const text = new TextDecoder(encodingOf(start.bytes)).decode(start.bytes, { stream: isPartial })
  if (isBinary(text))
    return {
      ...facts,
      content: { as: 'hex', text: hexDump(start.bytes), isPartial: start.bytes.length > HEX_BYTES },
    }
  const opensInWharf = facts.opensInWharf || WHARF_CONTENT.some((pattern) => pattern.test(text))
  const isJson = /^\s*(?:\{\s*["}]|\[\s*[[\]{"]|\[\s*-?[\d.]+\s*[,\]])/.test(text)
  return {
    ...facts,
    opensInWharf,
    content: isJson ? { as: 'json', text: indentJson(text), isPartial } : { as: 'text', text, isPartial },
  }
}

interface Start {
  bytes: Buffer
  isPartial: boolean
}

async function unpackStart(stored: Buffer, limit: number): Promise<Start> {
  const chunks: Uint8Array[] = []
  let length = 0
  try {
    for await (const chunk of decompress(stored)) {
      chunks.push(chunk)
      length += chunk.length
      if (length > limit) break
    }
  } catch (thrown) {
    if (!(thrown instanceof TruncatedError)) throw thrown
    return { bytes: Buffer.concat(chunks), isPartial: true }
  }
  return { bytes: Buffer.concat(chunks, Math.min(length, limit)), isPartial: length > limit }
}

/** Text in an old code page has a few characters that cannot be decoded; other data has many. */
function isBinary(text: string): boolean {
  const sample = text.slice(0, 2000)
  const odd = sample.match(/(?![\t\n\r])[\p{Cc}\ufffd]/gu)?.length ?? 0
  return sample.includes('\0') || odd > sample.length / 5
}

function hexDump(bytes: Buffer): string {
  const lines: string[] = []
  for (let at = 0; at < Math.min(bytes.length, HEX_BYTES); at += 8) {
    const line = bytes.subarray(at, at + 8)
    const hex = line.toString('hex').replace(/../g, '$& ').padEnd(24)
    lines.push(
      `${at.toString(16).padStart(4, '0')}  ${hex} ${line.toString('latin1').replace(/[^ -~]/g, '.')}`,
    )
  }
  return lines.join('\n')
}
