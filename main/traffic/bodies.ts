import { isUtf8 } from 'node:buffer'
import { randomUUID } from 'node:crypto'
import { brotliDecompressSync, inflateRawSync, unzipSync } from 'node:zlib'
import { WharfError } from '../../shared/errors'
import { mediaTypeOf, type Body, type Exchange } from '../../shared/exchange'
import { formatBytes } from '../../shared/format'
import { MAX_BODY_BYTES } from './limits'

const BINARY_MEDIA =
  /^(?:image\/(?!svg)|audio\/|video\/|font\/)|protobuf|grpc(?!-web-text)|msgpack|cbor|wasm|pdf$|zip$/
// oxlint-disable-next-line no-control-regex -- They are the point. Line breaks, tabs and colour codes are text.
const NOT_IN_TEXT = /[\0-\x08\x0b\x0e-\x1a\x1c-\x1f\x7f]/

export function bodyTooLarge(): WharfError {
  return new WharfError('limit', `its body is larger than the limit of ${formatBytes(MAX_BODY_BYTES)}`)
}

export function mayHaveBody(status: number, method: string): boolean {
  return status >= 200 && status !== 204 && status !== 205 && status !== 304 && method !== 'HEAD'
}

/** Bytes in the whole body, if that is known. */
export function bodySize(body: Body | undefined): number | undefined {
  if (!body) return 0
  if (body.size !== undefined || body.text === undefined) return body.size
  return Buffer.byteLength(body.text, body.encoding ?? 'utf8')
}

/** How much text an exchange holds in its bodies and frames. */
export function bodyCharacters({ request, response, frames = [], intervention }: Exchange): number {
  const messages = [request, response, intervention?.request, intervention?.response]
  const own = messages.reduce((sum, message) => sum + (message?.body?.text?.length ?? 0), 0)
  return frames.reduce((sum, { body }) => sum + (body.text?.length ?? 0), own)
}

/** Text where the bytes are text, and base64 otherwise. */
export function bodyFromBytes(bytes: Buffer, contentType?: string): Body | undefined {
  if (bytes.length === 0) return undefined
  const text = BINARY_MEDIA.test(mediaTypeOf(contentType)) ? undefined : decodeText(bytes, contentType)
  if (text === undefined || NOT_IN_TEXT.test(text))
    return { text: bytes.toString('base64'), encoding: 'base64' }
  return { text: withoutByteOrderMark(text) }
}

export function withoutByteOrderMark(text: string): string {
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text
}

function decodeText(bytes: Buffer, contentType: string = ''): string | undefined {
  const charset = /charset="?([\w-]+)/i.exec(contentType)?.[1]
  if (isUtf8(bytes) && !/^utf-?16/i.test(charset ?? '')) return bytes.toString()
  try {
    return charset && new TextDecoder(charset, { fatal: true }).decode(bytes)
  } catch {
    return undefined
  }
}

const UNPACKERS = new Map([
  ['gzip', [unzipSync]],
  ['x-gzip', [unzipSync]],
  ['deflate', [unzipSync, inflateRawSync]],
  ['br', [brotliDecompressSync]],
])

/** Most exporters store a body unpacked and keep its `Content-Encoding`, so bytes that do not unpack stay. */
export function unpackIfPacked(bytes: Buffer, contentEncoding: string = ''): Buffer {
  const unpackers = UNPACKERS.get(contentEncoding.trim().toLowerCase())
  if (!unpackers || isUtf8(bytes)) return bytes
  for (const unpack of unpackers) {
    try {
      return unpack(bytes, { maxOutputLength: MAX_BODY_BYTES })
    } catch (thrown) {
      if ((thrown as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw bodyTooLarge()
    }
  }
  return bytes
}

export interface FormField {
  name: string
  value: string
  /** Set for an upload. */
  fileName?: string
  contentType?: string
}

/** Rebuilds a form that its source keeps only as fields. */
export function formBody(
  fields: FormField[],
  contentType: string | undefined,
): { contentType: string; body: Body } {
  const isMultipart = contentType
    ? mediaTypeOf(contentType).startsWith('multipart/')
    : fields.some(({ fileName }) => fileName !== undefined)
  if (!isMultipart) {
    const text = new URLSearchParams(
      fields.map(({ name, value }): [string, string] => [name, value]),
    ).toString()
    return { contentType: contentType ?? 'application/x-www-form-urlencoded', body: { text } }
  }
  const declared = /boundary="?([^";]+)/i.exec(contentType ?? '')?.[1]
  const boundary = declared ?? freeBoundary(fields)
  return {
    contentType: declared ? contentType! : `multipart/form-data; boundary=${boundary}`,
    body: {
      text: `${fields.map((field) => `--${boundary}\r\n${formPart(field)}\r\n`).join('')}--${boundary}--\r\n`,
    },
  }
}

/** A deterministic multipart boundary, so that a file imported twice is recognised. */
function freeBoundary(fields: FormField[]): string {
  const usual = 'wharf-form-boundary'
  return fields.some(({ value }) => value.includes(usual)) ? randomUUID() : usual
}

function formPart({ name, value, fileName, contentType }: FormField): string {
  const quote = (text: string): string => `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`
  const file = fileName === undefined ? '' : `; filename=${quote(fileName)}`
  const type = contentType ? `\r\nContent-Type: ${contentType.replace(/[\r\n]/g, '')}` : ''
  return `Content-Disposition: form-data; name=${quote(name)}${file}${type}\r\n\r\n${value}`
}
