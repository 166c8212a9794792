import { WharfError } from '../../../shared/errors'
import type { Chunks } from '../backend'
import { ByteReader } from './byte-reader'

/** UTF-8, or UTF-16 with or without its byte order mark. */
export function encodingOf(start: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const [first, second] = start
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? 'utf-16be' : 'utf-8'
}

/** A small text file, however an editor has saved it. */
export function textOf(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes)
}

export async function* decodeText(content: Chunks): AsyncGenerator<string> {
  const reader = new ByteReader(content)
  const decoder = new TextDecoder(encodingOf(await reader.peek(2)), { fatal: true })
  const decode = (chunk?: Uint8Array): string => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined })
    } catch {
      throw new WharfError(
        'bad-input',
        `the text is not valid ${decoder.encoding.toUpperCase()}; save it as UTF-8`,
      )
    }
  }
  try {
    for await (const chunk of reader.rest()) yield decode(chunk)
    yield decode()
  } finally {
    await reader.close()
  }
}
