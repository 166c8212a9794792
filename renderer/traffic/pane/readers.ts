// Takes bodies apart for the viewers.
import { readMultipart } from '../../../shared/bodies/multipart'
import { mediaTypeOf, type Body, type Pair } from '../../../shared/exchange'
import { formatBytes } from '../../../shared/format'

interface FormPart {
  name: string
  fileName?: string
  contentType?: string
  bytes: Uint8Array
}

export function bytesOf({ text = '', encoding }: Body): Uint8Array {
  return encoding ? fromBinary(decodeBase64(text)) : new TextEncoder().encode(text)
}

/** Of the whole body, if that is known. */
export function sizeOf(body: Body | undefined): number | undefined {
  return body?.size ?? (body?.text && !body.truncated ? byteCount(body) : undefined)
}

function byteCount(body: Body): number {
  // Most long bodies are ASCII, which needs no copy to be counted.
  return body.encoding || /[\u0080-\uffff]/.test(body.text!) ? bytesOf(body).length : body.text!.length
}

/** An imported file may hold anything where it promises base64. */
function decodeBase64(text: string): string {
  const clean = text
    .replaceAll('-', '+')
    .replaceAll('_', '/')
    .replace(/[^A-Za-z\d+/]/g, '')
  return atob(clean.length % 4 === 1 ? clean.slice(0, -1) : clean)
}

function fromBinary(binary: string): Uint8Array {
  const bytes = new Uint8Array(binary.length)
  for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at)
  return bytes
}

/** The offset, the bytes in hex, and the same as letters. */
export function hexLine(bytes: Uint8Array, start: number, count: number): string[] {
  const line = [...bytes.subarray(start, start + count)]
  const hex = line.map((byte) => byte.toString(16).padStart(2, '0')).join(' ')
  const letters = line.map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.')).join('')
  return [start.toString(16).padStart(6, '0'), hex.padEnd(count * 3 - 1), letters]
}

/** Of a URL-encoded or multipart form. A file is described in words. */
export function formFields(body: Body, contentType: string): Pair[] {
  if (mediaTypeOf(contentType) !== 'multipart/form-data') return [...new URLSearchParams(body.text)]
  return formParts(body, contentType).map(({ name, fileName, contentType: type = 'unknown type', bytes }) => [
    name,
    fileName === undefined
      ? new TextDecoder().decode(bytes)
      : `File “${fileName}”, ${type}, ${formatBytes(bytes.length)}`,
  ])
}

function formParts(body: Body, contentType: string): FormPart[] {
  // Bytes stand in the text one for one when the body is binary.
  const toBytes = (text: string): Uint8Array =>
    body.encoding ? fromBinary(text) : new TextEncoder().encode(text)
  const whole = body.encoding ? decodeBase64(body.text!) : body.text!
  const parts = readMultipart(whole, contentType, (head) => new TextDecoder().decode(toBytes(head)))
  return parts.map(({ name = '', start, end, ...part }) => ({
    ...part,
    name,
    bytes: toBytes(whole.slice(start, end)),
  }))
}
