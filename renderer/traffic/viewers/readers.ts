// Takes bodies apart for the viewers.
import { readMultipart } from '../../../shared/bodies/multipart'
import type { Body, Pair } from '../../../shared/exchange'

export interface FormPart {
  name: string
  fileName?: string
  contentType?: string
  bytes: Uint8Array
}

const BYTES_PER_LINE = 8

export function bytesOf({ text = '', encoding }: Body): Uint8Array {
  return encoding ? fromBinary(decodeBase64(text)) : new TextEncoder().encode(text)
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

export function hexLines(bytes: Uint8Array, perLine: number = BYTES_PER_LINE): string {
  const lines: string[] = []
  for (let start = 0; start < bytes.length; start += perLine) {
    const line = [...bytes.subarray(start, start + perLine)]
    const hex = line.map((byte) => byte.toString(16).padStart(2, '0')).join(' ')
    const letters = line
      .map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.'))
      .join('')
    lines.push(`${start.toString(16).padStart(6, '0')}  ${hex.padEnd(perLine * 3 - 1)}  ${letters}`)
  }
  return lines.join('\n')
}

export function formFields(text: string): Pair[] {
  return [...new URLSearchParams(text)]
}

export function formParts(body: Body, contentType: string): FormPart[] {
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
