import { MAX_ENTRY_BYTES } from '../limits'
import { END, NEWLINE, SPACE, type ByteWindow } from './byte-window'

export const QUOTE = 0x22
export const COMMA = 0x2c
export const COLON = 0x3a
export const OPEN_ARRAY = 0x5b
export const CLOSE_ARRAY = 0x5d
export const OPEN_OBJECT = 0x7b
export const CLOSE_OBJECT = 0x7d
const BACKSLASH = 0x5c

/**
 * Finds where a JSON value ends, by its quotes and brackets alone. Whether the value is valid is left
 * to `JSON.parse`. Every byte of a HAR file passes through `scan`, so it does nothing else.
 */
export class ValueScanner {
  /** Line breaks passed. */
  lines = 0
  #depth = 0
  #inString = false
  /** 1 when the last bytes ended on a backslash. */
  #overrun = 0

  /** The index after the value, or `END` if it goes on; then call again with the bytes that follow. */
  scan(bytes: Uint8Array, start: number): number {
    const { length } = bytes
    let at = start + this.#overrun
    let depth = this.#depth
    let inString = this.#inString
    while (at < length) {
      if (inString) {
        while (at < length) {
          const byte = bytes[at++]!
          if (byte === BACKSLASH) at++
          else if (byte === QUOTE) {
            inString = false
            break
          }
        }
        if (depth === 0 && !inString) return at
        continue
      }
      const byte = bytes[at++]!
      if (byte === QUOTE) inString = true
      else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) depth++
      else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) {
        if (depth === 0) return at - 1
        if (--depth === 0) return at
      } else if (depth === 0 && (byte <= SPACE || byte === COMMA)) return at - 1
      else if (byte === NEWLINE) this.lines++
      // A backslash outside a string means a stray quote. Scanning on would swallow the entries that follow.
      else if (byte === BACKSLASH) return at - 1
    }
    this.#depth = depth
    this.#inString = inString
    this.#overrun = at - length
    return END
  }
}

/** Brings the whole value at the window's position into the window, and gives its end. Does not move. */
export async function loadValue(window: ByteWindow): Promise<number | 'cut-off' | 'too-large'> {
  const scanner = new ValueScanner()
  for (let scanned = 0; ;) {
    const end = scanner.scan(window.bytes, window.position + scanned)
    scanned = (end === END ? window.bytes.length : end) - window.position
    if (scanned > MAX_ENTRY_BYTES) return 'too-large'
    if (end !== END) return end
    if (!(await window.refill(MAX_ENTRY_BYTES))) return 'cut-off'
  }
}

/** Moves past a value of any size without keeping it. False if the stream ends first. */
export async function skipValue(window: ByteWindow): Promise<boolean> {
  const scanner = new ValueScanner()
  for (;;) {
    const end = scanner.scan(window.bytes, window.position)
    window.position = end === END ? window.bytes.length : end
    if (end === END && (await window.refill())) continue
    window.line += scanner.lines
    return end !== END
  }
}
