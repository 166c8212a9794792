import { isUtf8 } from 'node:buffer'
import type { TextForm } from '../../shared/sync'

/** Larger files are not merged, and their last synced version is not kept. */
export const MAX_TEXT_BYTES = 2 * 1024 * 1024

interface DecodedText {
  /** With `\n` line ends, and without a byte order mark. */
  text: string
  /** With the line ends that it has in the file. */
  written: string
  form: TextForm
}

export const LINE_END = /\r\n|\r|\n/g
const BYTE_ORDER_MARK = '\ufeff'

/** Gives nothing unless the bytes are UTF-8, or UTF-16 with a byte order mark. */
export function decodeText(bytes: Uint8Array): DecodedText | undefined {
  const encoding = encodingOf(bytes)
  let text: string
  try {
    text = new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes)
  } catch {
    return undefined
  }
  if (text.includes('\0')) return undefined
  const hasMark = text.startsWith(BYTE_ORDER_MARK)
  const written = text.slice(hasMark ? 1 : 0)
  const ends: string[] = written.match(LINE_END) ?? []
  const form: TextForm = { encoding, hasMark, lineEnd: ends[0] === '\r\n' ? '\r\n' : '\n' }
  if (ends.some((end) => end !== form.lineEnd)) form.isMixed = true
  return { text: written.replace(LINE_END, '\n'), written, form }
}

/** Whether `decodeText` would succeed, at a fraction of its cost. */
export function isText(bytes: Uint8Array): boolean {
  return encodingOf(bytes) === 'utf-8' ? isUtf8(bytes) && !bytes.includes(0) : decodeText(bytes) !== undefined
}

export function encodeText(text: string, form: TextForm): Buffer {
  return encodeAsWritten(text.replace(/\r?\n/g, form.lineEnd), form)
}

/** Leaves the line ends as they are. */
export function encodeAsWritten(written: string, { encoding, hasMark }: TextForm): Buffer {
  const laidOut = (hasMark ? BYTE_ORDER_MARK : '') + written
  if (encoding === 'utf-8') return Buffer.from(laidOut)
  const bytes = Buffer.from(laidOut, 'utf16le')
  return encoding === 'utf-16be' ? bytes.swap16() : bytes
}

/** If one side changed the encoding or the line endings, the result takes that side's. */
export function mergeForms(left: TextForm, right: TextForm, base: TextForm = right): TextForm {
  const keptEncoding = left.encoding === base.encoding && left.hasMark === base.hasMark
  const { encoding, hasMark } = keptEncoding ? right : left
  const { lineEnd } = left.lineEnd === base.lineEnd ? right : left
  return { encoding, hasMark, lineEnd, ...((left.isMixed || right.isMixed) && { isMixed: true }) }
}

function encodingOf([first, second]: Uint8Array): TextForm['encoding'] {
  if (first === 0xff && second === 0xfe) return 'utf-16le'
  return first === 0xfe && second === 0xff ? 'utf-16be' : 'utf-8'
}
